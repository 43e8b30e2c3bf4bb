import { abis } from '@gatehouse/chain';
import type { Planner } from '../plan';
import { claimDifferences } from '../register';
import { registryAddress } from '../targets';

const CLAIMS_PER_TRANSACTION = 250;

export const claims: Planner<'claims'> = {
  batchSize: 100,

  async plan(context, tasks) {
    const ids = tasks.map(({ work }) => work.investorId);
    const differences = await claimDifferences(context.manager, context.lane.registryId, ids);
    const stale = new Set(differences.map(({ investor }) => investor));
    const settled = tasks.filter(({ work }) => !stale.has(work.investorId));
    if (stale.size === 0) return { settled };

    const send = {
      to: registryAddress(context),
      data: abis.registry.encodeFunctionData('setClaims', [differences.slice(0, CLAIMS_PER_TRANSACTION)]),
      tasks: tasks.filter(({ work }) => stale.has(work.investorId)),
      partial: differences.length > CLAIMS_PER_TRANSACTION ? {} : undefined,
    };
    return { settled, send };
  },
};
