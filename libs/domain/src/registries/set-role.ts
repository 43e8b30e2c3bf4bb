import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ROLE_IDS } from '@gatehouse/chain';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { supersedeRoleWork } from './control';
import { findRegistry, ownerOf } from './registry-ref';

export const GRANTABLE_ROLES = ['OPERATOR_ROLE', 'COMPLIANCE_ADMIN_ROLE'] as const;

export interface RoleChange {
  account: string;
  roles: (typeof GRANTABLE_ROLES)[number][];
  granted: boolean;
}

export class SetRoles extends Command<Accepted<RoleChange>> {
  constructor(
    readonly actor: Actor,
    readonly network: string,
    readonly wanted: RoleChange,
    readonly reason: string,
  ) {
    super();
  }
}

@CommandHandler(SetRoles)
export class SetRoleHandler implements ICommandHandler<SetRoles> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, network, wanted, reason }: SetRoles): Promise<Accepted<RoleChange>> {
    const { account, roles, granted } = wanted;
    return this.changes.run(actor, async (change) => {
      const registry = await findRegistry(change.manager, change.issuerId, network);
      ownerOf(registry);
      if (!granted && [registry.operator, registry.nextOperator].includes(account)) {
        const message = `The worker signs as ${account}, or is about to. Rotating its key revokes the old one's roles.`;
        throw conflict('operator-in-use', message);
      }
      change.audit(granted ? 'role.granted' : 'role.revoked', `account:${account}`, { network, roles, reason });
      for (const role of roles.map((name) => ROLE_IDS[name])) {
        await supersedeRoleWork(change.manager, registry.id, account, role);
        await change.enqueue([{ kind: 'role', wallet: account, role, granted }], registry.id);
      }
      return { account, roles, granted };
    });
  }
}
