import { planMirrorChecker } from '@gatehouse/chain';
import { compilePolicy } from '@gatehouse/modules';
import { id as saltOf } from 'ethers';
import type { EntityManager } from 'typeorm';
import { Change } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import { deployOwn, type PlanContext, type Planner, planOfStep, registryAddress, withRegistry } from '../mirror';
import { MustWait } from '../networks';
import { reportChecker } from './checker-drift';
import { type Checker, IN_USE, readCheckers, roleLost } from './checker';
import { endMirror } from './end-mirror';
import { LACKS_RIGHTS, planWrite } from './write-options';

async function readOne(manager: EntityManager, condition: string, id: string | null): Promise<Checker> {
  const [checker] = await readCheckers(manager, condition, [id]);
  if (!checker) throw new Error('The checker does not exist.');
  return checker;
}

const byId = (manager: EntityManager, id: string): Promise<Checker> => readOne(manager, 'checker.id = $1', id);
const attachedAs = (manager: EntityManager, tokenId: string | null): Promise<Checker> =>
  readOne(manager, 'token_id = $1 and not mirror', tokenId);

async function reportRefusal(manager: EntityManager, { operator }: PlanContext, checker: Checker): Promise<'fail'> {
  await reportChecker({ manager, operator }, { ...checker, busy: false });
  return 'fail';
}

/** A cleared mirror is still written to, since a reorg can undo the clearing; but not once it is in use again. */
async function isGivenUp(manager: EntityManager, { status, network, address }: Checker): Promise<boolean> {
  if (status !== 'cleared') return status === 'released';
  const condition = `checker.network = $1 and checker.address = $2 and ${IN_USE}`;
  return address === null || (await readCheckers(manager, condition, [network, address])).length > 0;
}

/** It fails where it cannot write, and drift takes over: waiting would hold up the token's mints behind a mirror. */
export const writes: Planner<'checker.write'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane } = context;
    const checker = await byId(manager, task.work.subject);
    if (await isGivenUp(manager, checker)) return { settled: [task] };
    if (checker.own) {
      const { address, plan } = await deployOwn(context, task, {
        known: checker.address,
        watched: { scope: lane.registryId, role: 'checker.mirror', label: '' },
        plan: (factory) => planMirrorChecker(factory, saltOf(checker.id), registryAddress(context)),
      });
      if (plan) return plan;
      if (address !== checker.address)
        await sql(manager, 'update checker set address = $2 where id = $1', [checker.id, address]);
      checker.address = address;
    }

    const plan = await planWrite(context, task, checker);
    if (plan.settled && checker.status === 'clearing') {
      await manager.transaction(async (transaction) => {
        const change = new Change(transaction, workerActor(lane.issuerId));
        await endMirror(change, checker, 'cleared');
        await change.finish();
      });
    }
    return plan;
  },

  onRevert: async (manager, context, { work }) => reportRefusal(manager, context, await byId(manager, work.subject)),
};

/** All that an attached checker needs beside itself is the issuer's registry. */
export const attachments: Planner<'deploy'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const step = await withRegistry(context, async ({ registry }) => {
      await sql(
        context.manager,
        `update token set address = attached_address,
           contracts = jsonb_build_object('complianceChecker', attached_address, 'identityRegistry', $2::text) where id = $1`,
        [task.tokenId, registry],
      );
      return undefined;
    });
    return planOfStep(task, step);
  },
};

export const attachedPolicies: Planner<'policy'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, activations } = context;
    const checker = await attachedAs(manager, task.tokenId);
    // As for a token of our own, a lost role fails nothing. Waiting for it costs the node nothing either.
    const { sight, wantedActivationId } = checker;
    if (sight && !sight.writers.includes(context.operator)) throw new MustWait(roleLost(checker, context.operator));
    const plan = await planWrite(context, task, checker);
    const failure = plan.refused?.[0]?.failure;
    if (failure?.code === LACKS_RIGHTS) throw new MustWait(failure.message);

    if (plan.settled && wantedActivationId !== null) {
      const activation = await activations.load(manager, wantedActivationId);
      const { hash } = compilePolicy(activation.policy, await activations.names(manager, activation));
      await sql(manager, 'update policy_activation set compiled_hash = $2, applied = true where id = $1', [
        activation.id,
        hash,
      ]);
    }
    return plan;
  },

  onRevert: async (manager, context, task) => reportRefusal(manager, context, await attachedAs(manager, task.tokenId)),
};
