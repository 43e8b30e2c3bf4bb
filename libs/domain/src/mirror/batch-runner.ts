import { describeRevert, type Revert } from '@gatehouse/chain';
import { sql } from '../database';
import { MustWait } from '../networks';
import { type Failure, OWNER_KINDS, type WorkKind } from '../operations';
import { gasCap, type Signer, simulate, withMargin } from '../sender';
import { failTask, idsOf, settleTasks, type Task } from '../tasks';
import { FactoryNeeded } from './factories';
import { withOwnMark } from './own-writes';
import { isRefused, offerForSigning } from './owner-calls';
import type { Batch, Plan, PlanContext, Planner, Sending } from './plan';

/** Half of what a transaction may use, which leaves room for a margin and fits any block. */
const BATCH_GAS = 8_000_000n;
const MOST_REVERTS = 3;

export type BatchResult = 'sent' | 'advanced' | 'waiting';

/** Plans a batch and sends it. One that would revert is halved until the task at fault stands alone, and fails alone. */
export async function runBatch<Kind extends WorkKind>(
  context: PlanContext,
  signer: Signer,
  planner: Planner<Kind>,
  tasks: Batch<Kind>,
): Promise<BatchResult> {
  const plan = await planOf(context, planner, tasks);
  const outgoing = plan.ask ? [plan.ask.task] : (plan.send?.tasks ?? []);
  const refused = outgoing.filter((task) => isRefused(planner, task));
  // A withdrawn file could still undo a task that is settled now, or run one that is failed now.
  const proposals = context.lane.atLarge && !OWNER_KINDS.includes(tasks[0].work.kind) ? signer.proposals : undefined;
  const endLater = async (ending: Task<Kind>[]): Promise<BatchResult> => {
    await proposals?.offerVoiding(context.lane.registryId, idsOf(ending));
    return 'sent';
  };

  if (refused.length > 0) {
    if (proposals) return endLater(refused);
    for (const task of refused) await fail(context, planner, task, { name: 'NotSigned', args: {} }, task.refusal);
    return 'advanced';
  }
  if (plan.ask) {
    await offerForSigning(context, plan.ask);
    return 'advanced';
  }
  const ending = [...(plan.settled ?? []), ...(plan.refused ?? []).map(({ task }) => task)];
  if (proposals && !plan.send && ending.length > 0) return endLater(ending);
  const advanced = await closeWithoutSending(context, proposals ? { reordered: plan.reordered } : plan);
  if (!plan.send) return advanced ? 'advanced' : 'waiting';

  const [first, ...others] = plan.send.tasks;
  if (!first) throw new Error('A plan sends a transaction for no task.');
  const { gas, revert } = await simulate(context, plan.send, context.head);
  const reverts = Math.max(...plan.send.tasks.map((task) => task.reverts));
  const tooHeavy = gas !== undefined && (gas > BATCH_GAS || gas > gasCap(context.head) / 2n);
  // Tasks that keep reverting on chain although their simulation passes are also parted from each other.
  if (others.length > 0 && (revert || tooHeavy || reverts > 1)) {
    return runBatch(context, signer, planner, [first, ...others.slice(0, Math.floor((others.length - 1) / 2))]);
  }
  if (revert || reverts >= MOST_REVERTS) {
    if (proposals) return endLater([first]);
    await fail(context, planner, first, revert ?? { name: 'RevertedWhenMined', args: { times: String(reverts) } });
    return 'advanced';
  }
  await send(context, signer, plan.send, withMargin(gas, reverts, context.head));
  return 'sent';
}

async function planOf<Kind extends WorkKind>(
  context: PlanContext,
  planner: Planner<Kind>,
  tasks: Batch<Kind>,
): Promise<Plan<Kind>> {
  try {
    return await planner.plan(context, tasks);
  } catch (error) {
    if (!(error instanceof FactoryNeeded)) throw error;
    const changes = [`Create the operator's contract factory at ${error.call.creates}`];
    return { send: { ...error.call, changes, tasks: [tasks[0]], partial: {} } };
  }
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
  refusal: Failure | null = null,
): Promise<void> {
  const failure: Failure = refusal ?? {
    code: 'reverted',
    message: `The chain refused: ${describeRevert(revert)}.`,
    error: revert,
  };
  // Neither is the task's fault. And without its contracts, nothing that was accepted for a token could ever end.
  const lacksRole = revert.name === 'AccessControlUnauthorizedAccount' && !OWNER_KINDS.includes(task.work.kind);
  if (lacksRole || task.work.kind === 'deploy') {
    throw new MustWait(failure.message);
  }
  await context.manager.transaction(async (manager) => {
    if ((await planner.onRevert?.(manager, context, task, revert)) === 'retry') return;
    await failTask(manager, task.id, failure, context.head.number);
    // The chain may now differ from what is wanted, and that must show.
    await sql(manager, 'update registry set compared_at = null where id = $1', [context.lane.registryId]);
  });
  context.logger.warn(
    { operationId: task.operationId, error: revert.name },
    refusal ? 'A task was not signed' : 'The chain refused a task',
  );
}

async function send<Kind extends WorkKind>(
  context: PlanContext,
  signer: Signer,
  { to, data, tasks, partial, creates, changes }: Sending<Kind>,
  gas: bigint,
): Promise<void> {
  const taskIds = idsOf(tasks);
  const kind = tasks[0]?.work.kind ?? 'deploy';
  // To a CREATE2 proxy, further bytes are init code, and would change the address.
  const takesMark = !('deployer' in signer.creation && signer.creation.deployer === to);
  await signer.submit(
    {
      to,
      data: takesMark ? withOwnMark(data, context.lane.registryId) : data,
      kind,
      creates,
      changes,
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
  context.logger.info({ kind, tasks: tasks.length, operationIds }, 'Submitted');
}
