import type { EntityManager } from 'typeorm';
import { writeAudit } from '../audit';
import { workerActor } from '../common';
import { sql } from '../database';
import { publishEvents } from '../events';
import { type Failure, type OperationStatus, SCHEDULED_ANCHORING } from '../operations';

export interface OperationChange {
  id: string;
  issuerId: string;
  action: string;
  status: OperationStatus;
  failure: Failure | null;
}

/** Derives operations' statuses from their tasks. Call it in the transaction that changed the tasks. */
export async function refreshOperations(manager: EntityManager, tasks: { operationId: string }[]): Promise<void> {
  if (tasks.length === 0) return;
  const changes = await sql<OperationChange>(
    manager,
    `with derived as (
       select id, first_failed.failure,
         case
           when exists (select from chain_task
                        where owner_call is not null and status = 'pending' and operation_id = ids.id)
             or exists (select from operation_transaction link join chain_transaction sent on sent.id = link.transaction_id
                        where link.operation_id = ids.id and sent.status = 'submitted' and via = 'safe'
                          and exists (select from chain_task
                            where transaction_id = sent.id and operation_id = ids.id and status = 'submitted'))
           then 'awaiting-signature'
           when exists (select from chain_task
                        where operation_id = ids.id and status in ('pending', 'submitted', 'mined'))
           then case when exists (select from operation_transaction join chain_transaction sent on sent.id = transaction_id
                                  where operation_id = ids.id and (via <> 'safe' or sent.status = 'mined'))
                then 'submitted' else 'pending' end
           when first_failed.failure is not null then 'failed'
           else 'confirmed'
         end as status
       from unnest($1::uuid[]) as ids(id)
       left join lateral (select failure from chain_task where operation_id = ids.id and status = 'failed'
                          order by id + 0 limit 1) first_failed on true)
     update operation
     set status = derived.status, failure = case when derived.status = 'failed' then derived.failure end,
       updated_at = now()
     from derived where operation.id = derived.id and operation.status <> derived.status
     returning operation.id, issuer_id as "issuerId", action, operation.status, operation.failure`,
    [[...new Set(tasks.map(({ operationId }) => operationId))]],
  );
  for (const { id, issuerId, action, failure } of changes.filter(({ status }) => status === 'failed')) {
    await writeAudit(manager, { issuerId, actor: workerActor(issuerId), operationId: id }, [
      { action: 'operation.failed', subject: `operation:${id}`, details: { action, failure } },
    ]);
  }
  await publishConfirmations(manager, changes);
}

async function publishConfirmations(manager: EntityManager, changes: OperationChange[]): Promise<void> {
  const confirmed = changes.filter(({ status, action }) => status === 'confirmed' && action !== SCHEDULED_ANCHORING);
  for (const issuerId of new Set(confirmed.map((change) => change.issuerId))) {
    const events = confirmed
      .filter((change) => change.issuerId === issuerId)
      .map(({ id, action }) => ({
        action: 'operation.confirmed',
        subject: `operation:${id}`,
        details: { action },
        operationId: id,
      }));
    await publishEvents(manager, { issuerId }, events);
  }
}
