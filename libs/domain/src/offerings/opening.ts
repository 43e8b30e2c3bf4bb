import { abis, planOffering, roleName } from '@gatehouse/chain';
import { id as saltOf } from 'ethers';
import { Change } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import {
  callAs,
  deployedToken,
  deployMissing,
  type Plan,
  type PlanContext,
  type Planner,
  registryAddress,
} from '../mirror';
import { readControl, trust } from '../registries';
import { queueClosing } from './close-offering';
import { isClosed, type Offering, offeringById, rolesOf } from './offering';
import { termsView } from './offering-view';
import { closeStep, type Deployed, isDeployed, label, missingBarsStep, pauseStep, type Step } from './steps';

const CLOSED_FIRST = { code: 'offering-closed', message: 'The offering was closed before it had opened.' };

/** For those who sign its deployment or its roles. */
function termsInWords({ kind, terms, token }: Offering): string {
  return `Its terms: ${JSON.stringify({ kind, ...termsView(kind, terms, token) })}`;
}

async function deploy(context: PlanContext, offering: Offering): Promise<Deployed | Step | 'wait'> {
  const factory = await context.factories.current(context.head);
  if (!factory) return 'wait';
  const token = await deployedToken(context, offering.token.id);
  const planned = planOffering(factory.address, saltOf(offering.id), token.address, offering.terms);
  const deployed = { ...offering, address: planned.address };
  const call = await deployMissing(context, factory, token.id, { 'offering.contract': planned });
  if (call === 'wait') return call;
  if (call) return { ...call, changes: [`Deploy ${label(deployed)}`, termsInWords(offering)] };
  await sql(context.manager, 'update offering set address = $2 where id = $1', [offering.id, planned.address]);
  return (await offeringById(context.manager, offering.id)) as Deployed;
}

/** Sends the first thing that is missing. The roles come last, so the contract sells nothing until it is complete. */
export const openings: Planner<'offering.open'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane } = context;
    const stored = await offeringById(manager, task.work.offeringId);
    const exists = await isDeployed(context, stored);
    const send = (step: Step): Plan<'offering.open'> => ({
      send: { ...step, tasks: [task], partial: {} },
    });
    if (isClosed(stored)) {
      const isLive = exists && !stored.closedOnChain;
      return isLive ? send(closeStep(stored as Deployed)) : { refused: [{ task, failure: CLOSED_FIRST }] };
    }

    const offering = exists ? (stored as Deployed) : await deploy(context, stored);
    if (offering === 'wait') return {};
    if ('data' in offering) return send(offering);
    if (offering.paused && !offering.pausedOnChain) return send(pauseStep(offering, true));
    const bars = await missingBarsStep(context, offering);
    if (bars) return send(bars);

    await trust(manager, lane.registryId, offering.address, rolesOf(offering));
    const { owner, roles } = await readControl(manager, lane.registryId);
    const lacked = rolesOf(offering).filter((role) => roles.get(offering.address)?.includes(role) !== true);
    if (lacked.length === 0) return { settled: [task] };
    const grants = lacked.map((role) => ({
      to: registryAddress(context),
      data: abis.registry.encodeFunctionData('grantRole', [role, offering.address]),
      changes: [`Grant ${roleName(role)} to ${label(offering)}`, termsInWords(offering)],
    }));
    return callAs(context, task, owner, grants);
  },

  /** Someone may still hold the grants that were offered, so what did not open is closed. */
  async onRevert(manager, { lane }, { work }) {
    const offering = await offeringById(manager, work.offeringId);
    if (offering.closedAt !== null) return 'fail';
    const change = new Change(manager, workerActor(lane.issuerId));
    await queueClosing(change, offering, { cause: 'not-opened' });
    await change.finish();
    return 'fail';
  },
};
