import { describeRevert, type Revert } from '@gatehouse/chain';
import { sql } from '../database';
import { MustWait } from '../networks';
import type { Failure, WorkKind } from '../operations';
import { gasCap, type Sender, simulate, withMargin } from '../sender';
import { failTask, idsOf, settleTasks, type Task } from '../tasks';
import { withOwnMark } from './own-writes';
import type { Batch, Plan, PlanContext, Planner, Sending } from './plan';

/** Half of what a transaction may use, which leaves room for a margin and fits any block. */
const BATCH_GAS = 8_000_000n;
const MOST_REVERTS = 3;

export type BatchResult = 'sent' | 'advanced' | 'waiting';

/** Plans a batch and sends it. One that would revert is halved until the task at fault stands alone, and fails alone. */
export async function runBatch<Kind extends WorkKind>(
  context: PlanContext,
  sender: Sender,
  planner: Planner<Kind>,
  tasks: Batch<Kind>,
): Promise<BatchResult> {
  const plan = await planner.plan(context, tasks);
  const advanced = await closeWithoutSending(context, plan);
  if (!plan.send) return advanced ? 'advanced' : 'waiting';

  const [first, ...others] = plan.send.tasks;
  if (!first) throw new Error('A plan sends a transaction for no task.');
  const { gas, revert } = await simulate(context, plan.send, context.head);
  const reverts = Math.max(...plan.send.tasks.map((task) => task.reverts));
  const tooHeavy = gas !== undefined && (gas > BATCH_GAS || gas > gasCap(context.head) / 2n);
  // Tasks that keep reverting on chain although their simulation passes are also parted from each other.
  if (others.length > 0 && (revert || tooHeavy || reverts > 1)) {
    return runBatch(context, sender, planner, [first, ...others.slice(0, Math.floor((others.length - 1) / 2))]);
  }
  if (revert || reverts >= MOST_REVERTS) {
    await fail(context, planner, first, revert ?? { name: 'RevertedWhenMined', args: { times: String(reverts) } });
    return 'advanced';
  }
  await send(context, sender, plan.send, withMargin(gas, reverts, context.head));
  return 'sent';
}

async function closeWithoutSending<Kind extends WorkKind>(context: PlanContext, plan: Plan<Kind>): Promise<boolean> {
  const { settled = [], refused = [] } = plan;
  if (settled.length + refused.length === 0) return plan.reordered ?? false;
  await context.manager.transaction(async (manager) => {
    await settleTasks(manager, idsOf(settled), context.head.number);
    for (const { task, failure } of refused) await failTask(manager, task.id, failure, context.head.number);
  });
  return true;
}

async function fail<Kind extends WorkKind>(
  context: PlanContext,
  planner: Planner<Kind>,
  task: Task<Kind>,
  revert: Revert,
): Promise<void> {
  const failure: Failure = {
    code: 'reverted',
    message: `The chain refused: ${describeRevert(revert)}.`,
    error: revert,
  };
  // Neither is the task's fault. And without its contracts, nothing that was accepted for a token could ever end.
  const lacksRole = revert.name === 'AccessControlUnauthorizedAccount' && task.work.kind !== 'role';
  if (lacksRole || task.work.kind === 'deploy') {
    throw new MustWait(failure.message);
  }
  await context.manager.transaction(async (manager) => {
    if ((await planner.onRevert?.(manager, context, task, revert)) === 'retry') return;
    await failTask(manager, task.id, failure, context.head.number);
    // The chain may now differ from what is wanted, and that must show.
    await sql(manager, 'update registry set compared_at = null where id = $1', [context.lane.registryId]);
  });
  context.logger.warn({ operationId: task.operationId, error: revert.name }, 'The chain refused a task');
}

async function send<Kind extends WorkKind>(
  context: PlanContext,
  sender: Sender,
  { to, data, tasks, partial }: Sending<Kind>,
  gas: bigint,
): Promise<void> {
  const taskIds = idsOf(tasks);
  await sender.submit(
    {
      to,
      data: withOwnMark(data, context.lane.registryId),
      gas,
      taskIds,
      registryId: context.lane.registryId,
      completes: !partial,
      onSigned: async (manager) => {
        if (partial?.progress === undefined) return;
        await sql(manager, 'update chain_task set progress = $2 where id = any($1)', [
          taskIds,
          JSON.stringify(partial.progress),
        ]);
      },
    },
    context.head,
  );
  const operationIds = [...new Set(tasks.map(({ operationId }) => operationId))];
  context.logger.info({ kind: tasks[0]?.work.kind, tasks: tasks.length, operationIds }, 'Submitted');
}
