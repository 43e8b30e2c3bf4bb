import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { CheckerOptions } from '@gatehouse/chain';
import type { Policy } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict, DomainError, type FieldFault } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { Activations, findVersion } from '../policies';
import { ensureRegistry } from '../registries';
import { findToken, type TokenRef, tokenSubject } from '../tokens';
import { IN_USE, readCheckers, writeOf } from './checker';
import { claimChecker } from './claim';
import { followMirrors } from './further-registries';
import { inspectChecker } from './inspect';
import { type MirrorView, readMirror } from './mirrors.queries';
import { outsideContractsOf, requireCode } from './outside-contracts';

export const MAX_MIRRORS = 16;

export type MirrorAnswer = Accepted<MirrorView & { warnings: FieldFault[] }>;

/** Without an address, the worker deploys the checker. */
export class AddMirror extends Command<MirrorAnswer> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly mirror: { network?: string; address?: string },
  ) {
    super();
  }
}

@CommandHandler(AddMirror)
export class AddMirrorHandler implements ICommandHandler<AddMirror> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
    private readonly activations: Activations,
  ) {}

  async execute({ actor, symbol, mirror }: AddMirror): Promise<MirrorAnswer> {
    const token = await findToken(this.dataSource.manager, actor.issuerId, symbol);
    const network = this.networks.resolve(mirror.network);
    const { address = null } = mirror;
    const found = address === null ? [] : await this.inspect(network, address);

    return this.changes.run(actor, async (change) => {
      const { manager } = change;
      if ((await readCheckers(manager, `token_id = $1 and mirror and ${IN_USE}`, [token.id])).length >= MAX_MIRRORS) {
        throw conflict('too-many-mirrors', `A token has at most ${MAX_MIRRORS} mirrors.`);
      }
      const own = address === null || (await claimChecker(change, network, address));
      const active = await this.vetPolicies(manager, token, network);

      const id = randomUUID();
      change.audit('mirror.added', tokenSubject(token), { id, network, address, replaces: found });
      const registryId = await ensureRegistry(change, network);
      await sql(
        manager,
        'insert into checker (id, token_id, registry_id, network, address, own, mirror) values ($1, $2, $3, $4, $5, $6, true)',
        [id, token.id, registryId, network, address, own],
      );
      // In this order, so that the registry has every block and claim before the checker asks it.
      await followMirrors(change, token.id);
      await change.enqueue([writeOf({ id, tokenId: token.id })], registryId);
      return { ...(await readMirror(manager, token, id)), warnings: warningsOf(token, active, found) };
    });
  }

  private async inspect(network: string, address: string): Promise<CheckerOptions> {
    const refuse = (reason: string, code: string = 'contract-not-attachable'): DomainError =>
      new DomainError('refused', code, `${address} cannot be a mirror: it ${reason}.`, {
        errors: [{ path: 'address', message: reason }],
      });
    const operator = await this.networks.operatorOf(network);
    const client = this.networks.client(network);
    const block = (await client.head()).number;
    if (!(await client.hasCode(address, block))) throw refuse(`has no code on ${network}`);
    const found = await inspectChecker({ client, address, operator, block });
    if (found.fault) throw refuse(found.fault.reason, found.fault.code);
    return found.options;
  }

  /** Also those that are scheduled, which would otherwise fail when their time came. Gives the active one. */
  private async vetPolicies(manager: EntityManager, token: TokenRef, network: string): Promise<Policy | undefined> {
    const versions = await sql<{ version: number; isActive: boolean }>(
      manager,
      `select version, true as "isActive" from token join policy_activation activation on activation.id = activation_id
       where token.id = $1
       union all select version, false from policy_schedule where token_id = $1 and status = 'scheduled'`,
      [token.id],
    );
    let active: Policy | undefined;
    for (const { version, isActive } of versions) {
      const policy = await this.activations.parseStored(manager, token, await findVersion(manager, token, version));
      const title = `The ${isActive ? 'active' : 'scheduled'} version ${version} of the policy`;
      await requireCode(this.networks, [network], outsideContractsOf(policy), title);
      if (isActive) active = policy;
    }
    return active;
  }
}

function warningsOf({ symbol }: TokenRef, active: Policy | undefined, found: CheckerOptions): FieldFault[] {
  const rules = active?.rules.map(({ id }) => id).join(', ');
  return [
    ...(found.length > 0
      ? [{ path: 'address', message: 'has options, which are replaced. The audit log keeps them' }]
      : []),
    ...(active
      ? []
      : [{ path: 'symbol', message: `has no active policy, so the mirror admits nobody until ${symbol} has one` }]),
    ...(rules ? [{ path: 'symbol', message: `has rules, and a mirror follows eligibility alone: ${rules}` }] : []),
  ];
}
