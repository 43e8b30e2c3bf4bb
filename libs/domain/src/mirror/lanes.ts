import { ROLE_IDS } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { NetworkSession } from '../networks';
import { Priority, type WorkKind } from '../operations';
import { STILL_AT_LARGE } from '../sender';
import { type Task, TASK_COLUMNS } from '../tasks';
import type { Batch, Lane } from './plan';

const FRONT_OF_QUEUE = 400;

/** An investor's record may be written before earlier tasks of these kinds; any other task keeps its place. */
const PASSABLE: WorkKind[] = ['investor', 'claims', 'mint'];

/** Nothing depends on an anchor, so a lane does not wait for one that is on its way. */
const OPEN_IN_LANE = `chain_transaction sent where network = $1 and status = 'submitted' and registry_id = registry.id
  and not exists (select from chain_task where transaction_id = sent.id and kind = 'anchor')`;

/** The lanes that have work, the most urgent and then the oldest first. */
export function lanesWithWork({ manager, network, operator }: NetworkSession): Promise<Lane[]> {
  return sql<Lane>(
    manager,
    `select registry.id as "registryId", issuer_id as "issuerId", address as "registryAddress",
       (select count(*)::integer from ${OPEN_IN_LANE} and via <> 'safe') as "inFlight",
       (select count(*)::integer from ${OPEN_IN_LANE} and via = 'safe') as "onOffer",
       exists (select from safe_proposal join chain_transaction sent on sent.id = transaction_id
         where safe_proposal.registry_id = registry.id and sender = $2::text and ${STILL_AT_LARGE}) as "atLarge",
       exists (select from chain_task
         where registry_id = registry.id and status = 'pending' and owner_call is not null) as asking,
       exists (select from watched_contract where network = $1 and backfill_from is not null
         and (scope = registry.id or scope in (select id from token where registry_id = registry.id))) as rebuilding,
       address is not null and exists (select from chain_fact where scope = registry.id and kind = 'role') as deployed,
       exists (select from chain_fact
         where scope = registry.id and kind = 'role' and subject = $2 and key = $3) as authorised
     from registry
     join lateral (select priority, id from chain_task where registry_id = registry.id and status = 'pending'
                   order by priority, id limit 1) first on true
     where network = $1 order by first.priority, first.id`,
    [network.name, operator, BigInt(ROLE_IDS.OPERATOR_ROLE).toString()],
  );
}

export async function transactionsInFlight({ manager, network }: NetworkSession): Promise<number> {
  const statement = `select from chain_transaction where network = $1 and status = 'submitted' and via <> 'safe'`;
  return (await sql(manager, statement, [network.name])).length;
}

/**
 * The next tasks that can share a transaction. Work for a contract waits until it is deployed, and the ordinary work of
 * `waitingTokens` is passed over, so that one token's trouble does not hold up the issuer's others.
 */
export async function nextBatch(
  manager: EntityManager,
  lane: Lane,
  options: { onlyKinds: WorkKind[] | null; waitingTokens: string[]; crowded: boolean },
): Promise<Batch<WorkKind> | undefined> {
  const lowest = options.crowded ? Priority.ordinary : Priority.background;
  const [first, ...others] = await sql<Task>(
    manager,
    `select ${TASK_COLUMNS} from chain_task task
     where registry_id = $1 and status = 'pending' and owner_call is null and priority <= $2
       and ($3::text[] is null or kind = any($3))
       and (token_id is null or priority = ${Priority.stop} or token_id <> all($4))
       and (kind = 'deploy' or $5 and not exists (
         select from chain_task deploy where deploy.registry_id = $1 and deploy.kind = 'deploy'
           and deploy.subject = task.token_id::text and deploy.status in ('pending', 'submitted')))
     order by priority, id limit ${FRONT_OF_QUEUE}`,
    [
      lane.registryId,
      options.onlyKinds ? Priority.stop : lane.onOffer > 0 ? Priority.revocation : lowest,
      options.onlyKinds,
      options.waitingTokens,
      lane.deployed || (lane.rebuilding && lane.registryAddress !== null),
    ],
  );
  if (!first) return undefined;

  const batch: Batch<WorkKind> = [first];
  for (const task of others) {
    if (task.priority !== first.priority) break;
    if (task.work.kind === first.work.kind && task.tokenId === first.tokenId) batch.push(task);
    else if ('passable' in task.work) continue;
    else if (first.work.kind !== 'investor' || !PASSABLE.includes(task.work.kind)) break;
  }
  return batch;
}
