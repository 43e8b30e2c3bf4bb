import { abis } from '@gatehouse/chain';
import { readFactMap } from '../../ledger';
import { type PlanContext, type Planner, sendFor } from '../plan';
import { alreadyRun, deployedToken, executeOnce } from '../targets';

async function pausedOnChain({ manager }: PlanContext, tokenId: string): Promise<boolean> {
  return (await readFactMap(manager, tokenId, 'paused', [''])).size > 0;
}

export const pauses: Planner<'pause'> = {
  batchSize: 100,

  async plan(context, tasks) {
    const token = await deployedToken(context, tasks[0].work.tokenId);
    // An unpause may be in flight, or not read back yet.
    const surelyPaused =
      context.lane.inFlight === 0 && !context.lane.rebuilding && (await pausedOnChain(context, token.id));
    return sendFor(
      tasks,
      () => token.paused && !surelyPaused,
      () => ({ to: token.address, data: abis.token.encodeFunctionData('pause') }),
    );
  },
};

export const unpauses: Planner<'unpause'> = {
  batchSize: 100,

  async plan(context, tasks) {
    const token = await deployedToken(context, tasks[0].work.tokenId);
    const toLift = !token.paused && (await pausedOnChain(context, token.id));
    const hasRun = await alreadyRun(context, token.id, tasks);
    return sendFor(
      tasks,
      (task) => toLift && !hasRun(task),
      (needed) => ({ to: token.address, data: executeOnce(needed, () => abis.token.encodeFunctionData('unpause')) }),
    );
  },
};
