import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { Failure } from '../operations';
import { refreshOperations } from './operation-status';

// Every step in a task's life:
//
//   pending ──signed──> submitted ──mined──> mined ──confirmations──> done, or failed
//      │  <──reverted, displaced, or one step of several──┘
//      ├──the chain already has it──> mined
//      └──refused, or cancelled unsigned──> failed
//
// A reorg takes mined and done tasks back to submitted or pending.

async function move(manager: EntityManager, statement: string, values: unknown[]): Promise<number> {
  const moved = await sql<{ operationId: string }>(
    manager,
    `${statement} returning chain_task.operation_id as "operationId"`,
    values,
  );
  await refreshOperations(manager, moved);
  return moved.length;
}

export async function submitTasks(manager: EntityManager, ids: string[], transactionId: string): Promise<void> {
  await sql(
    manager,
    `insert into operation_transaction select distinct operation_id, $2::bigint from chain_task where id = any($1)`,
    [ids, transactionId],
  );
  const submitted = await move(
    manager,
    `update chain_task set status = 'submitted', transaction_id = $2 where id = any($1) and status = 'pending'`,
    [ids, transactionId],
  );
  if (submitted !== ids.length) throw new Error('A task changed while its transaction was being signed.');
}

/** Takes a pending task out of the queue until another account makes these calls; null puts it back. */
export async function setOwnerCall(
  manager: EntityManager,
  id: string,
  call: { signer: string; calls: object[]; changes: string[] } | null,
): Promise<void> {
  await move(
    manager,
    `update chain_task set owner_call = $2 where id = $1 and status = 'pending' and owner_call is distinct from $2`,
    [id, call && JSON.stringify(call)],
  );
}

/** For tasks whose effect the chain already has at the indexed block. */
export async function settleTasks(manager: EntityManager, ids: string[], block: number): Promise<void> {
  await move(
    manager,
    `update chain_task set status = 'mined', settled_block = $2 where id = any($1) and status = 'pending'`,
    [ids, block],
  );
}

/**
 * A task that was once signed fails only when the block that it was judged at is final: until then a reorg could
 * still mine its transaction, after the issuer had been told to try again.
 */
export async function failTask(manager: EntityManager, id: string, failure: Failure, block: number): Promise<void> {
  await move(
    manager,
    `update chain_task set failure = $2,
       status = case when transaction_id is null then 'failed' else 'mined' end,
       settled_block = case when transaction_id is not null then $3::bigint end
     where id = $1 and status = 'pending'`,
    [id, JSON.stringify(failure), block],
  );
}

/**
 * Tells how many it failed. If the worker is signing one just now, either this passes over it, or `submitTasks` throws
 * and the signed bytes are never stored or sent.
 */
export function failUnsignedTasks(manager: EntityManager, ids: string[], failure: Failure): Promise<number> {
  return move(
    manager,
    `update chain_task set status = 'failed', failure = $2 where id in (
       select id from chain_task where id = any($1) and status = 'pending' and transaction_id is null
       for no key update skip locked)`,
    [ids, JSON.stringify(failure)],
  );
}

export async function completeTasksOf(manager: EntityManager, transactionId: string, block: number): Promise<void> {
  await move(
    manager,
    `update chain_task set status = 'mined', settled_block = $2 where transaction_id = $1 and status = 'submitted'`,
    [transactionId, block],
  );
}

export async function requeueTasksOf(manager: EntityManager, transactionId: string, reverted: boolean): Promise<void> {
  await move(
    manager,
    `update chain_task set status = 'pending', reverts = reverts + $2 where transaction_id = $1 and status = 'submitted'`,
    [transactionId, reverted ? 1 : 0],
  );
}

export async function confirmTasks(manager: EntityManager, network: string, finalBlock: number): Promise<void> {
  const isFinal = `registry.id = registry_id and network = $1 and status = 'mined' and settled_block <= $2`;
  const values = [network, finalBlock];
  if ((await sql(manager, `select from chain_task, registry where ${isFinal} limit 1`, values)).length === 0) return;
  // A task that fails here is audited, which needs a transaction.
  await manager.transaction((transaction) =>
    move(
      transaction,
      `update chain_task set status = case when failure is null then 'done' else 'failed' end from registry where ${isFinal}`,
      values,
    ),
  );
}

/** Call it after the orphaned transactions are `submitted` again. */
export async function reopenTasks(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  await move(
    manager,
    `update chain_task set settled_block = null, failure = null,
       status = coalesce((select status from chain_transaction where id = transaction_id and status = 'submitted'), 'pending')
     from registry where registry.id = registry_id and network = $1 and settled_block > $2`,
    [network, ancestor],
  );
}
