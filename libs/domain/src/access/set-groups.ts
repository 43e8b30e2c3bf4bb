import { isDeepStrictEqual } from 'node:util';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { EntityManager } from 'typeorm';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { forbidden, inRoleOrder, type Principal } from './principal';
import { mayCall, type Role } from './roles';

export interface GroupRoles {
  group: string;
  roles: Role[];
}

/** Replaces the roles that the issuer gives to groups of the OIDC provider. */
export class SetGroups extends Command<{ groups: GroupRoles[] }> {
  constructor(
    readonly actor: Actor,
    readonly maker: Principal,
    readonly groups: GroupRoles[],
  ) {
    super();
  }
}

export function readGroups(manager: EntityManager, issuerId: string): Promise<GroupRoles[]> {
  return sql(manager, 'select name as "group", roles from sign_in_group where issuer_id = $1 order by name', [
    issuerId,
  ]);
}

function grantsMore(before: GroupRoles[], after: GroupRoles[]): boolean {
  return after.some(({ group, roles }) => {
    const held = before.find((earlier) => earlier.group === group)?.roles ?? [];
    return roles.some((role) => !mayCall(held, [role]));
  });
}

@CommandHandler(SetGroups)
export class SetGroupsHandler implements ICommandHandler<SetGroups> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, maker, groups }: SetGroups): Promise<{ groups: GroupRoles[] }> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const before = await readGroups(manager, issuerId);
      await sql(manager, 'delete from sign_in_group where issuer_id = $1', [issuerId]);
      await sql(
        manager,
        `insert into sign_in_group (issuer_id, name, roles)
         select $1, * from jsonb_to_recordset($2) as given("group" text, roles text[])`,
        [issuerId, JSON.stringify(groups.map(({ group, roles }) => ({ group, roles: inRoleOrder(roles) })))],
      );
      const after = await readGroups(manager, issuerId);
      if (isDeepStrictEqual(before, after)) return { groups: after };

      const widens = grantsMore(before, after);
      if (widens && maker.kind === 'key' && (maker.cidrs || maker.expiresAt)) {
        const message =
          "A group's roles never expire and hold from anywhere, so a key with such limits cannot give them.";
        throw forbidden(message, 'key-too-strong');
      }
      change.audit(widens ? 'groups.widened' : 'groups.narrowed', `issuer:${issuerId}`, { before, after });
      return { groups: after };
    });
  }
}
