import { abis } from '@gatehouse/chain';
import { Change } from '../../changes';
import { workerActor } from '../../common';
import { sql } from '../../database';
import { type Planner, sendFor } from '../plan';
import { type InvestorPair, readInvestors } from '../register';
import { registryAddress } from '../targets';
import { entryOf, needsWrite, openRecoveries } from './investor-entry';

/** Writes each investor as the database has it now, so a late task cannot undo a revocation. */
export const investors: Planner<'investor'> = {
  batchSize: 250,

  async plan(context, tasks) {
    const ids = tasks.map(({ work }) => work.investorId);
    const pairs = await readInvestors(context.manager, context.lane.registryId, ids);
    const stale = new Map([...pairs].filter(([, pair]) => needsWrite(pair)));
    return sendFor(
      tasks,
      ({ work }) => stale.has(work.investorId),
      () => ({ to: registryAddress(context), data: writeCall([...stale.values()]) }),
    );
  },

  /** A wallet gained locked state after its link was accepted. The link is taken back, and the rest is sent again. */
  async onRevert(manager, { lane }, { work }, revert) {
    if (revert.name !== 'WalletHasLockedState') return 'fail';
    const [dropped] = await sql(
      manager,
      `update wallet set investor_id = null, unlinking = false
       where issuer_id = $1 and address = $2 and investor_id = $3 and replaced_by is null returning 1`,
      [lane.issuerId, revert.args.wallet, work.investorId],
    );
    if (!dropped) return 'fail';
    const change = new Change(manager, workerActor(lane.issuerId));
    change.audit('wallet.link-refused', `wallet:${revert.args.wallet}`, { error: revert.name });
    await change.enqueue([{ ...work, revokes: true }]);
    await change.finish();
    return 'fail';
  },
};

function writeCall(pairs: InvestorPair[]): string {
  const recovering = pairs.filter((pair) => openRecoveries(pair).length > 0);
  const plain = pairs.filter((pair) => !recovering.includes(pair)).map((pair) => entryOf(pair));
  const setInvestors = abis.registry.encodeFunctionData('setInvestors', [plain]);
  if (recovering.length === 0) return setInvestors;

  const calls = recovering.map((pair) =>
    abis.registry.encodeFunctionData('recover', [entryOf(pair), openRecoveries(pair)]),
  );
  const steps = [...calls, setInvestors].map((data) => ({ id: new Uint8Array(32), data }));
  return abis.registry.encodeFunctionData('executeOnce', [steps]);
}
