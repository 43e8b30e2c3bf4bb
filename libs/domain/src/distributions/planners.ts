import { distributorAbi, RpcRefusal } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import { sql } from '../database';
import type { Batch, FeaturePlanners, Plan, PlanContext, Planner } from '../mirror';
import { MustWait } from '../networks';
import type { FeatureKind } from '../operations';
import { money } from '../payments';
import { withContract, wordOfId } from '../token-contracts';
import { type Distribution, findDistribution, isFullyPaid, isPaying, requireCalculated } from './distribution';
import { DISTRIBUTOR } from './distributor';
import { readPushable, withProofs } from './shares';

type Kind = Extract<FeatureKind, `distribution.${string}`>;
type Call = { data: string; changes: string[] };

/** The worker's clock may be ahead of the chain's, and the contract goes by the chain's. */
async function awaitTime({ client, head }: PlanContext, time: number): Promise<void> {
  if (head.timestamp >= time || ((await client.block('pending'))?.timestamp ?? 0) >= time) return;
  throw new MustWait(`A distribution waits for the chain's clock to reach ${formatTime(time)}`);
}

/** A planner of one call, which `callFor` leaves out if the ledger shows that it is not needed. */
function single<Step extends Kind>(
  callFor: (distribution: Distribution, context: PlanContext) => Call | undefined | Promise<Call | undefined>,
): Planner<Step> {
  return {
    batchSize: 1,
    plan: withContract<Step>(DISTRIBUTOR, async (context, [task], to) => {
      const { tokenId, subject } = task.work as { tokenId: string; subject: string };
      const call = await callFor(await findDistribution(context.manager, tokenId, subject), context);
      return call ? { send: { to, ...call, tasks: [task] } } : { settled: [task] };
    }),
  };
}

const mark = single<'distribution.mark'>(async ({ recordDate }, context) => {
  if (context.head.timestamp > recordDate) return undefined;
  await awaitTime(context, recordDate + 1);
  const changes = [`Nothing: it makes a block after the record date ${formatTime(recordDate)}`];
  return { data: distributorAbi.encodeFunctionData('executeOnce', [[]]), changes };
});

const open = single<'distribution.open'>((distribution) => {
  const { id, steps, cancelRequested, asset, paymentDate, expiresAt, treasury } = distribution;
  if (steps.opened || cancelRequested) return undefined;
  const { root, net: total } = requireCalculated(distribution).calculation;
  const terms = { root, total, paymentToken: asset.address, paymentDate, expiresAt, treasury };
  return {
    data: distributorAbi.encodeFunctionData('open', [wordOfId(id), terms]),
    changes: [
      `Open the distribution ${id} of ${money(total, asset)} from ${treasury}, with the root ${root}, ` +
        `to pay from ${formatTime(paymentDate)} until ${formatTime(expiresAt)}`,
    ],
  };
});

const cancel: Planner<'distribution.cancel'> = {
  ...single<'distribution.cancel'>(({ id, steps, treasury }) => {
    if (!steps.opened || steps.closed) return undefined;
    const changes = [`Cancel the distribution ${id}, and return its money to ${treasury}`];
    return { data: distributorAbi.encodeFunctionData('cancel', [wordOfId(id)]), changes };
  }),

  /** A claim came first, or the signer said no: the distribution goes on. */
  async onRevert(manager, _context, { work }) {
    await sql(manager, 'update distribution set cancel_requested = false where id = $1', [work.subject]);
    return 'fail';
  },
};

const expire = single<'distribution.expire'>(async (distribution, context) => {
  const { id, steps, treasury } = distribution;
  if (!steps.opened || steps.closed || isFullyPaid(distribution)) return undefined;
  await awaitTime(context, distribution.expiresAt);
  const changes = [`Close the expired distribution ${id}, and return what is unclaimed to ${treasury}`];
  return { data: distributorAbi.encodeFunctionData('expire', [wordOfId(id)]), changes };
});

/** True if the registry would hold every share back. A revert is left for the simulation to report. */
async function paysNobody({ client, operator }: PlanContext, call: { to: string; data: string }): Promise<boolean> {
  try {
    return BigInt(await client.call({ ...call, from: operator }, 'pending')) === 0n;
  } catch (error) {
    if (error instanceof RpcRefusal) return false;
    throw error;
  }
}

/** Who may be paid is read now, so a block that was accepted after the task was queued still holds a share back. */
async function planPush(
  context: PlanContext,
  batch: Batch<'distribution.push'>,
  to: string,
): Promise<Plan<'distribution.push'>> {
  const { tokenId, subject: id } = batch[0].work;
  const tasks = batch.filter(({ work }) => work.subject === id);
  const distribution = await findDistribution(context.manager, tokenId, id);
  const among = tasks.flatMap(({ work }) => work.positions);
  const shares = isPaying(distribution) ? await readPushable(context.manager, distribution, among) : [];
  if (shares.length === 0) return { settled: tasks };

  await awaitTime(context, distribution.paymentDate);
  const data = distributorAbi.encodeFunctionData('push', [wordOfId(id), await withProofs(context.manager, id, shares)]);
  if (await paysNobody(context, { to, data })) return { settled: tasks };
  const changes = shares.map(({ net, payee }) => `Pay ${money(net, distribution.asset)} to ${payee}`);
  return { send: { to, data, changes, tasks } };
}

export const PLANNERS: FeaturePlanners = {
  'distribution.deploy': single<'distribution.deploy'>(() => undefined),
  'distribution.mark': mark,
  'distribution.open': open,
  'distribution.push': { batchSize: 3, plan: withContract(DISTRIBUTOR, planPush) },
  'distribution.cancel': cancel,
  'distribution.expire': expire,
};
