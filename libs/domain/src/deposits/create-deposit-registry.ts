import { randomUUID } from 'node:crypto';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { readOptions } from '@gatehouse/chain';
import { DataSource } from 'typeorm';
import { type Accepted, Changes } from '../changes';
import { type Actor, conflict, DomainError, invalidInput } from '../common';
import { sql } from '../database';
import { Networks } from '../networks';
import { ensureRegistry } from '../registries';
import { findToken } from '../tokens';
import { depositSubject, findDepositRegistry } from './deposit-registry';
import { type DepositRegistryView, viewOf } from './deposits.queries';

export const MAX_DEPOSIT_REGISTRIES = 32;
export const DEFAULT_CHALLENGE_PERIOD = 86_400;
/** The contract takes no longer one. */
export const MAX_CHALLENGE_PERIOD = 365 * 86_400;
export const DEFAULT_WARN_BELOW = 10;

export interface NewDepositRegistry {
  name: string;
  token?: string;
  complianceChecker?: string;
  network?: string;
  challengePeriod?: number;
  cancellers?: string[];
  warnBelow?: number;
}

/** Whose word on compliance a deposit registry takes. */
interface Judge {
  network: string;
  tokenId: string | null;
  checker: string | null;
}

export class CreateDepositRegistry extends Command<Accepted<DepositRegistryView>> {
  constructor(
    readonly actor: Actor,
    readonly given: NewDepositRegistry,
  ) {
    super();
  }
}

@CommandHandler(CreateDepositRegistry)
export class CreateDepositRegistryHandler implements ICommandHandler<CreateDepositRegistry> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
  ) {}

  async execute({ actor, given }: CreateDepositRegistry): Promise<Accepted<DepositRegistryView>> {
    const { name, token, challengePeriod = DEFAULT_CHALLENGE_PERIOD, cancellers = [] } = given;
    const { warnBelow = DEFAULT_WARN_BELOW } = given;
    const { network, tokenId, checker } = await this.judgeOf(actor.issuerId, given);

    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const others = await sql<{ name: string }>(manager, 'select name from deposit_registry where issuer_id = $1', [
        issuerId,
      ]);
      if (others.some((other) => other.name === name)) {
        throw conflict('deposit-registry-exists', `There is already a deposit registry ${JSON.stringify(name)}.`);
      }
      if (others.length >= MAX_DEPOSIT_REGISTRIES) {
        throw conflict(
          'too-many-deposit-registries',
          `An issuer has at most ${MAX_DEPOSIT_REGISTRIES} deposit registries.`,
        );
      }
      const details = { network, token, complianceChecker: checker, challengePeriod, cancellers, warnBelow };
      change.audit('deposit-registry.created', depositSubject(given), details);
      const registryId = await ensureRegistry(change, network);
      const id = randomUUID();
      await sql(
        manager,
        `insert into deposit_registry (id, issuer_id, registry_id, name, token_id, checker, first_challenge_period,
           cancellers, warn_below)
         values ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
        [id, issuerId, registryId, name, tokenId, checker, challengePeriod, cancellers, warnBelow],
      );
      await change.enqueue([{ kind: 'deposit.deploy', subject: id, aside: true }], registryId);
      return viewOf(manager, await findDepositRegistry(manager, issuerId, name));
    });
  }

  private async judgeOf(issuerId: string, { token, complianceChecker, network }: NewDepositRegistry): Promise<Judge> {
    if (token !== undefined && complianceChecker === undefined) {
      const { manager } = this.dataSource;
      const found = await findToken(manager, issuerId, token);
      if (network !== undefined && network !== found.network) {
        throw invalidInput([
          { path: 'network', message: `must be left out, or be ${found.network}, where ${token} is` },
        ]);
      }
      const ready = await sql(
        manager,
        `select from token where id = $1 and coalesce(contracts ->> 'complianceChecker', manager_address) is not null`,
        [found.id],
      );
      if (ready.length === 0) throw conflict('no-checker', `${token} has no compliance checker on chain, or not yet.`);
      return { network: found.network, tokenId: found.id, checker: null };
    }
    if (token !== undefined || complianceChecker === undefined) {
      throw invalidInput([{ path: 'token', message: 'or complianceChecker is required, and not both' }]);
    }
    const name = this.networks.resolve(network);
    if ((await readOptions(this.networks.client(name), complianceChecker, 'latest')) === null) {
      throw new DomainError(
        'refused',
        'not-a-checker',
        `There is no compliance checker at ${complianceChecker} on ${name}.`,
      );
    }
    return { network: name, tokenId: null, checker: complianceChecker };
  }
}
