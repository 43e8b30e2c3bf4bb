import { abis } from '@gatehouse/chain';
import { toBeHex } from 'ethers';
import { sql } from '../../database';
import { idsOf, type Task, TASK_COLUMNS } from '../../tasks';
import { type PlanContext, type Planner, sendFor } from '../plan';
import { dateDifferences } from '../register';
import { deployedToken, executeOnce } from '../targets';
import { stillToRun } from './one-time-writes';

export const holderDates: Planner<'holder-dates'> = {
  batchSize: 250,

  async plan(context, tasks) {
    const token = await deployedToken(context, tasks[0].work.tokenId);
    const ids = tasks.map(({ work }) => work.investorId);
    const differences = await dateDifferences(context.manager, token.id, ids);
    const stale = new Set(differences.map(({ investor }) => investor));
    return sendFor(
      tasks,
      ({ work }) => stale.has(work.investorId),
      () => ({ to: token.terms, data: abis.terms.encodeFunctionData('setHolderDates', [differences]) }),
    );
  },
};

export const lockups: Planner<'lockup'> = {
  batchSize: 50,

  async plan(context, tasks) {
    const token = await deployedToken(context, tasks[0].work.tokenId);
    return sendFor(tasks, await stillToRun(context, token.id, tasks), (needed) => ({
      to: token.terms,
      data: executeOnce(needed, ({ work: { investorId, lockupId, terms } }) =>
        terms
          ? abis.terms.encodeFunctionData('setLockup', [investorId, toBeHex(lockupId, 32), terms])
          : abis.terms.encodeFunctionData('removeLockup', [investorId, toBeHex(lockupId, 32)]),
      ),
    }));
  },
};

export const approvals: Planner<'approval'> = {
  batchSize: 100,

  async plan(context, tasks) {
    const token = await deployedToken(context, tasks[0].work.tokenId);
    const plan = sendFor(tasks, await stillToRun(context, token.id, tasks), (needed) => ({
      to: token.terms,
      data: executeOnce(needed, ({ work: { from, to, allowance, expiresAt } }) =>
        abis.terms.encodeFunctionData('setApproval', [from, to, allowance, allowance === '0' ? 0 : expiresAt]),
      ),
    }));
    return { ...plan, settled: [...(plan.settled ?? []), ...(await passedOver(context, tasks))] };
  },
};

/** A withdrawal jumps the queue, and the approvals of the same two wallets that it passes must not follow it. */
function passedOver({ manager, lane }: PlanContext, tasks: Task<'approval'>[]): Promise<Task<'approval'>[]> {
  return sql<Task<'approval'>>(
    manager,
    `select ${TASK_COLUMNS} from chain_task where id in (
       select earlier.id from chain_task withdrawal join chain_task earlier using (token_id, kind, subject)
       where withdrawal.id = any($1) and earlier.registry_id = $2 and earlier.status = 'pending'
         and earlier.id < withdrawal.id and earlier.priority > withdrawal.priority
         and earlier.payload -> 'to' = withdrawal.payload -> 'to')`,
    [idsOf(tasks), lane.registryId],
  );
}
