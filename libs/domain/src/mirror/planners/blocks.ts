import { abis } from '@gatehouse/chain';
import { readFactMap } from '../../ledger';
import type { Task } from '../../tasks';
import { type PlanContext, type Planner, sendFor } from '../plan';
import { wantedBlocked } from '../register';
import { alreadyRun, executeOnce, registryAddress } from '../targets';

async function blockStates(
  { manager, lane }: PlanContext,
  tasks: Task<'block' | 'unblock'>[],
): Promise<Record<'wanted' | 'actual', (wallet: string) => boolean>> {
  const wallets = tasks.map(({ work }) => work.wallet);
  const wanted = await wantedBlocked(manager, lane.issuerId, wallets);
  const records = await readFactMap(manager, lane.registryId, 'record', wallets);
  return { wanted: (wallet) => wanted.has(wallet), actual: (wallet) => records.get(wallet)?.blocked === true };
}

export const blocks: Planner<'block'> = {
  batchSize: 200,

  async plan(context, tasks) {
    const { wanted, actual } = await blockStates(context, tasks);
    // An unblock may be in flight, or not read back yet: then the ledger's "blocked" cannot be relied on.
    const ledgerIsCurrent = context.lane.inFlight === 0 && !context.lane.rebuilding;
    return sendFor(
      tasks,
      ({ work }) => wanted(work.wallet) && !(ledgerIsCurrent && actual(work.wallet)),
      (needed) => ({
        to: registryAddress(context),
        data: abis.registry.encodeFunctionData('blockWallets', [needed.map(({ work }) => work.wallet)]),
      }),
    );
  },
};

/** Each runs once, so that a task which a restored backup brings back cannot lift a newer block. */
export const unblocks: Planner<'unblock'> = {
  batchSize: 100,

  async plan(context, tasks) {
    const { wanted, actual } = await blockStates(context, tasks);
    const hasRun = await alreadyRun(context, context.lane.registryId, tasks);
    return sendFor(
      tasks,
      (task) => !hasRun(task) && !wanted(task.work.wallet) && actual(task.work.wallet),
      (needed) => ({
        to: registryAddress(context),
        data: executeOnce(needed, ({ work }) => abis.registry.encodeFunctionData('unblockWallets', [[work.wallet]])),
      }),
    );
  },
};
