import type { ContractCall } from '@gatehouse/chain';
import { sql } from '../database';
import type { WorkKind } from '../operations';
import { describeCall } from '../signatures';
import { setOwnerCall, type Task, TASK_COLUMNS } from '../tasks';
import type { Asking, Plan, PlanContext, Planner } from './plan';

/**
 * The plan for calls that only `account` can make. If that is the worker itself, it sends the first of them. Otherwise
 * they are offered for signing, and the task leaves the queue. Either way the task is planned again on what the chain
 * then holds, until its planner settles it.
 */
export function callAs<Kind extends WorkKind>(
  { operator, network }: PlanContext,
  task: Task<Kind>,
  account: string | null,
  calls: Asking<Kind>['calls'],
): Plan<Kind> {
  if (account === null) {
    const failure = { code: 'no-owner', message: 'Only the owner could do this, and the contract has none.' };
    return { refused: [{ task, failure }] };
  }
  const [first] = calls;
  // A Safe's own proposals need OPERATOR_ROLE, and hold up the lane.
  const sendsItself = account === operator && network.signer?.kind !== 'safe';
  return sendsItself && first ? { send: { ...first, tasks: [task], partial: {} } } : { ask: { task, account, calls } };
}

export async function offerForSigning<Kind extends WorkKind>(
  { manager, lane }: PlanContext,
  { task, account, calls }: Asking<Kind>,
): Promise<void> {
  const changes: string[] = [];
  for (const call of calls) changes.push(...(await describeCall(manager, lane.registryId, call)));
  const plain = calls.map(({ to, data }): ContractCall => ({ to, data }));
  await manager.transaction((transaction) =>
    setOwnerCall(transaction, task.id, { signer: account, calls: plain, changes }),
  );
}

/** A task that is still to be ended with its refusal, because its planner has nothing to undo first. */
export function isRefused<Kind extends WorkKind>(planner: Planner<Kind>, { refusal }: Task<Kind>): boolean {
  return refusal !== null && !(planner.undoesCancelled === true && refusal.code === 'cancelled');
}

/**
 * Plans the lane's offered tasks again: all of them if the chain has moved, else those that were cancelled. One that
 * no longer needs a signature goes back to the queue.
 */
export async function reviewOwnerCalls(
  context: PlanContext,
  plannerOf: (task: Task) => Planner<WorkKind>,
  chainMoved: boolean,
): Promise<void> {
  const tasks = await sql<Task>(
    context.manager,
    `select ${TASK_COLUMNS} from chain_task
     where registry_id = $1 and status = 'pending' and owner_call is not null and ($2 or refusal is not null) order by id`,
    [context.lane.registryId, chainMoved],
  );
  for (const task of tasks) {
    const planner = plannerOf(task);
    // Whatever keeps it from being planned is reported when it comes up in the queue.
    const plan = isRefused(planner, task) ? undefined : await planner.plan(context, [task]).catch(() => undefined);
    if (plan?.ask) await offerForSigning(context, plan.ask);
    else await context.manager.transaction((transaction) => setOwnerCall(transaction, task.id, null));
  }
}
