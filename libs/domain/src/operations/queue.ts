import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { type ChainWork, priorityOf, subjectOf, type WorkKind, type WorkOf } from './chain-work';

/** The PostgreSQL channel that wakes the workers. */
export const WORK_CHANNEL = 'gatehouse_work';

export interface QueueTarget {
  issuerId: string;
  operationId: string;
  /** Limits registry work to one network, and sends a token's work to one of its further registries. */
  registryId?: string;
}

/** Stores the operation that tasks belong to, and wakes the workers when it commits. */
export async function insertOperation(
  manager: EntityManager,
  { id, issuerId, action }: { id: string; issuerId: string; action: string },
): Promise<void> {
  await sql(
    manager,
    `with created as (insert into operation (id, issuer_id, action) values ($1, $2, $3)) select pg_notify($4, '')`,
    [id, issuerId, action, WORK_CHANNEL],
  );
}

/** Returns how many tasks the work made: none for registry work of an issuer without a token. */
export async function insertTasks(manager: EntityManager, target: QueueTarget, work: ChainWork[]): Promise<number> {
  const rows = work.map((item, position) => ({
    position,
    kind: item.kind,
    token_id: 'tokenId' in item ? item.tokenId : null,
    subject: subjectOf(item),
    priority: priorityOf(item),
    payload: item,
  }));
  const [inserted] = await sql<{ count: number }>(
    manager,
    `with inserted as (
       insert into chain_task (operation_id, registry_id, token_id, kind, subject, priority, payload)
       select $2, registry.id, work.token_id, work.kind, work.subject, work.priority, work.payload
       from jsonb_to_recordset($4)
         as work(position integer, kind text, token_id uuid, subject text, priority smallint, payload jsonb)
       left join token on token.id = work.token_id
       join registry on registry.issuer_id = $1 and registry.id = coalesce($3, token.registry_id, registry.id)
       order by work.position
       returning 1)
     select count(*)::integer as count from inserted`,
    [target.issuerId, target.operationId, target.registryId ?? null, JSON.stringify(rows)],
  );
  return inserted?.count ?? 0;
}

/** Queues everything that a registry must hold, for an issuer's first token on a network. */
export async function insertWholeRegister(manager: EntityManager, target: Required<QueueTarget>): Promise<number> {
  const rows = await sql<{ work: ChainWork }>(
    manager,
    `select jsonb_build_object('kind', 'block', 'wallet', address) as work
       from wallet where issuer_id = $1 and investor_id is null and blocked
     union all
     select jsonb_build_object('kind', 'investor', 'investorId', id::text, 'revokes', false)
       from investor where issuer_id = $1
     union all
     select jsonb_build_object('kind', 'claims', 'investorId', id::text, 'revokes', false)
       from investor where issuer_id = $1 and exists (select from claim where investor_id = investor.id)`,
    [target.issuerId],
  );
  return insertTasks(
    manager,
    target,
    rows.map(({ work }) => work),
  );
}

export interface OpenWorkFilter<Kind extends WorkKind> {
  registryId: string;
  kinds: Kind[];
  /** Leaves out the work of other tokens. */
  tokenId?: string;
  /** See `subjectOf`. */
  subjects?: string[];
}

/** Accepted work whose effect the ledger does not show yet, oldest first. */
export async function openWork<Kind extends WorkKind>(
  manager: EntityManager,
  filter: OpenWorkFilter<Kind>,
): Promise<WorkOf<Kind>[]> {
  const rows = await sql<{ payload: WorkOf<Kind> }>(
    manager,
    `select payload from chain_task
     where registry_id = $1 and kind = any($2) and status in ('pending', 'submitted')
       and ($3::uuid is null or token_id is null or token_id = $3) and ($4::text[] is null or subject = any($4))
     order by id`,
    [filter.registryId, filter.kinds, filter.tokenId ?? null, filter.subjects ?? null],
  );
  return rows.map(({ payload }) => payload);
}
