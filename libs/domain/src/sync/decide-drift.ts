import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { ROLE_IDS } from '@gatehouse/chain';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, invalidInput, notFound } from '../common';
import { sql } from '../database';
import { watch } from '../indexer';
import { supersedeRoleWork, trust } from '../registries';
import { concernsSql } from './in-sync';

export const DRIFT_DECISIONS = ['repair', 'accept'] as const;

export interface DriftDecision {
  decision: (typeof DRIFT_DECISIONS)[number];
  /** Left out, a repair covers all of the token's drift. */
  ids?: number[];
  reason: string;
}

interface DecidedDrift {
  id: string;
  registryId: string;
  kind: string;
  subject: string;
  actual: unknown;
  repairable: boolean;
}

interface DriftedToken {
  id: string;
  network: string;
  activationId: string | null;
}

/** The database owns the other kinds, so taking the chain's side there means changing the database, by its own route. */
const ACCEPTABLE = ['freeze', 'lockup', 'approval', 'role', 'manager', 'retired'];

export class DecideDrift extends Command<Accepted<{ decided: number }>> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly decision: DriftDecision,
  ) {
    super();
  }
}

@CommandHandler(DecideDrift)
export class DecideDriftHandler implements ICommandHandler<DecideDrift> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, decision: { decision, ids, reason } }: DecideDrift): Promise<Accepted<{ decided: number }>> {
    if (decision === 'accept' && !ids) throw invalidInput([{ path: 'ids', message: 'is required to accept drift' }]);
    return this.changes.run(actor, async (change) => {
      const [token] = await sql<DriftedToken>(
        change.manager,
        `select id, network, activation_id as "activationId" from token
         where issuer_id = $1 and symbol = $2`,
        [change.issuerId, symbol],
      );
      if (!token) throw notFound('token', symbol);
      const open = await readDrift(change, token, ids);
      const unfit = open.find(({ kind, repairable }) =>
        decision === 'accept' ? !ACCEPTABLE.includes(kind) : !repairable,
      );
      if (ids && unfit) {
        const message = `Drift ${unfit.id} (${unfit.kind}) is decided through its own route, as its message says.`;
        throw conflict('drift-not-decidable', message);
      }

      const decided = decision === 'accept' ? open : open.filter(({ repairable }) => repairable);
      for (const drift of decided) {
        const details = { token: symbol, kind: drift.kind, subject: drift.subject, reason };
        change.audit(decision === 'accept' ? 'drift.accepted' : 'drift.repair-asked', `drift:${drift.id}`, details);
        if (decision === 'accept') await adopt(change, token, drift);
      }
      const effect = decision === 'accept' ? 'resolved_at = now()' : 'repair_asked = true';
      await sql(change.manager, `update drift set ${effect} where id = any($1)`, [decided.map(({ id }) => id)]);
      return { decided: decided.length };
    });
  }
}

async function readDrift(change: Change, token: DriftedToken, ids: number[] | undefined): Promise<DecidedDrift[]> {
  const open = await sql<DecidedDrift>(
    change.manager,
    `select found.* from token cross join lateral (
       select id, registry_id as "registryId", kind, subject, actual, repairable from drift
       where ${concernsSql('token')} and resolved_at is null and ($2::bigint[] is null or id = any($2))) found
     where token.id = $1 order by found.id`,
    [token.id, ids ?? null],
  );
  const missing = ids?.find((id) => !open.some((drift) => drift.id === String(id)));
  if (missing !== undefined) throw notFound('drift', String(missing));
  return open;
}

async function adopt(change: Change, token: DriftedToken, drift: DecidedDrift): Promise<void> {
  const { manager } = change;
  const { registryId, kind, subject, actual } = drift;
  if (kind === 'role') {
    const ids: Partial<Record<string, string>> = ROLE_IDS;
    const roles = (actual as string[]).map((role) => ids[role] ?? role);
    await trust(manager, registryId, subject, roles);
    for (const role of roles) await supersedeRoleWork(manager, registryId, subject, role);
  }
  if (kind !== 'manager') return;

  const address = actual as string;
  const [old] = await sql<{ firstBlock: number }>(
    manager,
    `delete from watched_contract where scope = $1 and role = 'manager' returning first_block::float8 as "firstBlock"`,
    [token.id],
  );
  await watch(manager, token.network, { address, scope: token.id, role: 'manager', label: '' }, old?.firstBlock ?? 0);
  await sql(manager, 'update token set manager_address = $2 where id = $1', [token.id, address]);
  if (token.activationId)
    await change.enqueue([{ kind: 'policy', tokenId: token.id, activationId: token.activationId }]);
}
