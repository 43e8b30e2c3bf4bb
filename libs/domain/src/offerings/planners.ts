import { offeringAbi } from '@gatehouse/chain';
import { MaxUint256 } from 'ethers';
import { unfollowCanBuy } from '../holders';
import { alreadyRun, callAs, executeOnce, type FeaturePlanners, type Planner } from '../mirror';
import { distrust, readControl } from '../registries';
import { rolesOf } from './offering';
import { formatsOf } from './offering-view';
import { openings } from './opening';
import {
  barDifferences,
  BARS_PER_TRANSACTION,
  barStep,
  closeStep,
  deployedOffering,
  label,
  missingBarsStep,
  pauseStep,
} from './steps';
import { treasuryOf } from './treasury';

const NOT_DEPLOYED = { code: 'offering-not-deployed', message: "The offering's contract is not on the chain." };

const bars: Planner<'offering.bar'> = {
  batchSize: BARS_PER_TRANSACTION,

  async plan(context, batch) {
    const { offeringId } = batch[0].work;
    const tasks = batch.filter(({ work }) => work.offeringId === offeringId);
    const offering = await deployedOffering(context, offeringId);
    if (!offering || offering.closedOnChain) return { settled: tasks };
    const investors = tasks.map(({ work }) => work.subject);
    const differences = await barDifferences(context, offering, investors);
    if (differences.length === 0) return { settled: tasks };
    return { send: { ...barStep(offering, differences), tasks } };
  },
};

const pauses: Planner<'offering.pause'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const offering = await deployedOffering(context, task.work.offeringId);
    if (!offering?.paused || offering.pausedOnChain) return { settled: [task] };
    return { send: { ...pauseStep(offering, true), tasks: [task] } };
  },
};

const unpauses: Planner<'offering.unpause'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const offering = await deployedOffering(context, task.work.offeringId);
    const hasRun = await alreadyRun(context, task.work.tokenId, [task]);
    if (!offering?.pausedOnChain || offering.paused || hasRun(task)) return { settled: [task] };
    const missingBars = await missingBarsStep(context, offering);
    if (missingBars) return { send: { ...missingBars, tasks: [task], partial: {} } };
    const step = pauseStep(offering, false);
    return { send: { ...step, data: executeOnce([task], () => step.data), tasks: [task] } };
  },
};

const closings: Planner<'offering.close'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { tokenId, offeringId } = task.work;
    const offering = await deployedOffering(context, offeringId);
    if (offering && !offering.closedOnChain) return { send: { ...closeStep(offering), tasks: [task], partial: {} } };
    if (offering) await distrust(context.manager, context.lane.registryId, offering.address, rolesOf(offering));
    await unfollowCanBuy(context.manager, tokenId, offeringId);
    return { settled: [task] };
  },
};

const withdrawals: Planner<'offering.withdraw'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { tokenId, offeringId, amount } = task.work;
    if ((await alreadyRun(context, tokenId, [task]))(task)) return { settled: [task] };
    const offering = await deployedOffering(context, offeringId);
    // A call to an address without code would succeed, and pay nothing.
    if (!offering) return { refused: [{ task, failure: NOT_DEPLOYED }] };
    const data = executeOnce([task], () => offeringAbi.encodeFunctionData('withdraw', [amount ?? MaxUint256]));
    const money = amount === null ? 'all money' : formatsOf(offering).money(amount);
    const changes = [`Withdraw ${money} from ${label(offering)} to its treasury ${treasuryOf(offering).treasury}`];
    return { send: { to: offering.address, data, changes, tasks: [task] } };
  },
};

const namings: Planner<'offering.name-treasury'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { offeringId, treasury: wanted } = task.work;
    const offering = await deployedOffering(context, offeringId);
    if (!offering) return { refused: [{ task, failure: NOT_DEPLOYED }] };
    const { treasury, treasuryNotice } = treasuryOf(offering);
    if ((treasuryNotice?.successor ?? treasury) === wanted) return { settled: [task] };
    const data = offeringAbi.encodeFunctionData('nameSuccessor', [wanted]);
    const changes = [`Name ${wanted} as the treasury of ${label(offering)}, whose treasury is now ${treasury}`];
    const { owner } = await readControl(context.manager, context.lane.registryId);
    return callAs(context, task, owner, [{ to: offering.address, data, changes }]);
  },
};

export const OFFERING_PLANNERS: FeaturePlanners = {
  'offering.open': openings,
  'offering.bar': bars,
  'offering.pause': pauses,
  'offering.unpause': unpauses,
  'offering.close': closings,
  'offering.withdraw': withdrawals,
  'offering.name-treasury': namings,
};
