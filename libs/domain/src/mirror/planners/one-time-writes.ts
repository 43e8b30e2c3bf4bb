import { sql } from '../../database';
import { idsOf, type Task } from '../../tasks';
import type { PlanContext } from '../plan';
import { alreadyRun } from '../targets';

/**
 * Freezes, lockups and approvals are written once, because the chain then changes them by itself. One that comes back
 * to the queue after a reorg is dropped if a later write of the same thing is on chain: it must not undo that.
 */
export async function stillToRun(
  context: PlanContext,
  tokenId: string,
  tasks: Task<'freeze' | 'lockup' | 'approval'>[],
): Promise<(task: Task) => boolean> {
  const hasRun = await alreadyRun(context, tokenId, tasks);
  const overtaken = await sql<{ id: string }>(
    context.manager,
    `select id from chain_task task where id = any($1) and transaction_id is not null and exists (
       select from chain_task later
       where later.id > task.id and later.token_id = task.token_id and later.kind = task.kind
         and later.subject = task.subject and later.status in ('mined', 'done') and later.failure is null
         and later.payload -> 'lockupId' is not distinct from task.payload -> 'lockupId'
         and later.payload -> 'to' is not distinct from task.payload -> 'to')`,
    [idsOf(tasks)],
  );
  const dropped = new Set(idsOf(overtaken));
  return (task) => !hasRun(task) && !dropped.has(task.id);
}
