import { NEVER, planSbt, sbtAbi } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import { id as saltOf } from 'ethers';
import { sql } from '../database';
import { examine, openDrift, type Suspect } from '../drift';
import { readFactMap } from '../ledger';
import { deployOwn, type Planner, registryAddress } from '../mirror';
import { networkNow } from '../networks';
import { compareSbts, type Difference } from './differences';
import { scheduleReviews } from './reviews';
import { SBT_EXAMINERS } from './sbt-drift';
import { sbtsOfRegistry } from './sbt';

export const sbtContracts: Planner<'sbt.contract'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane } = context;
    const sbt = (await sbtsOfRegistry(manager, lane.registryId)).find(({ id }) => id === task.work.subject);
    if (!sbt) throw new Error('The SBT does not exist.');
    const label = String(sbt.number);
    const registry = registryAddress(context);
    const { address, plan } = await deployOwn(context, task, {
      known: sbt.address,
      watched: { scope: lane.registryId, role: 'sbt.contract', label },
      plan: (factory) => planSbt(factory, saltOf(sbt.id), { ...sbt, registry }),
    });
    if (plan) return plan;
    if (address !== sbt.address) await sql(manager, 'update sbt set address = $2 where id = $1', [sbt.id, address]);

    const ended = (await readFactMap(manager, lane.registryId, 'sbt.retired', [label])).size > 0;
    if (!sbt.retired || ended) return { settled: [task] };
    const changes = [`End every verification of the SBT ${sbt.symbol}, for good`];
    return { send: { to: address, data: sbtAbi.encodeFunctionData('retire'), changes, tasks: [task] } };
  },
};

/** Writes what each wallet should hold by the database as it is now, so a late task cannot undo a revocation. */
export const sbtUpdates: Planner<'sbt.update'> = {
  batchSize: 200,

  async plan(context, tasks) {
    const { manager, lane, head } = context;
    const subjects = tasks.map(({ work }) => work.subject);
    const { stale, reviews } = await compareSbts({ ...lane, manager }, subjects, networkNow(head.timestamp));
    await scheduleReviews(context, reviews);
    const [first, ...later] = stale;
    if (!first) return { settled: tasks };

    const { sbt, differences } = first;
    const entries = differences.map(({ wallet, wanted }) => ({ wallet, investor: 0, expiresAt: 0, ...wanted }));
    return {
      send: {
        to: sbt.address,
        data: sbtAbi.encodeFunctionData('setVerifications', [entries]),
        changes: differences.map((difference) => `${sbt.symbol}: ${describe(difference)}`),
        tasks,
        ...(later.length > 0 && { partial: {} }),
      },
    };
  },

  /** The SBT may now attest what is no longer so. As drift that shows, and is tried again. */
  async onRevert(manager, { lane, operator, head }, { work }) {
    const site = { ...lane, manager, operator };
    const { stale } = await compareSbts(site, [work.subject], networkNow(head.timestamp));
    const suspects = stale.flatMap(({ differences }) =>
      differences.map(({ wallet }): Suspect => ({ kind: 'sbt.verification', tokenId: null, subject: wallet })),
    );
    await openDrift(site, await examine(site, suspects, SBT_EXAMINERS));
    return 'fail';
  },
};

function describe({ wallet, wanted, actual }: Difference): string {
  if (!wanted) return `revoke that of ${wallet}`;
  const term = wanted.expiresAt === NEVER ? 'without expiry' : `until ${formatTime(wanted.expiresAt)}`;
  return `${actual ? 'renew that of' : 'issue to'} ${wallet} ${term}`;
}
