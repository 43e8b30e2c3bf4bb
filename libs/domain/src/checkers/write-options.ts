import { isDeepStrictEqual } from 'node:util';
import { abis, type CheckerOptions, probeCalls, resolveOptions, ROLE_IDS, setOptionsCalldata } from '@gatehouse/chain';
import { compileEligibility } from '@gatehouse/modules';
import { sql } from '../database';
import { type Plan, type PlanContext, planOfStep, registryAddress, type Step } from '../mirror';
import type { Failure, WorkKind } from '../operations';
import type { Task } from '../tasks';
import { reportChecker } from './checker-drift';
import { type Checker, holdsWanted, isLeftAlone, roleLost } from './checker';
import { look } from './sights';

/** A reorg can take one write away, so it is the second that counts. */
const MOST_WRITES = 2;

interface Progress {
  options: CheckerOptions;
  writes: number;
}

/**
 * The one way in which options get to a checker. Each option is a single contract of ours, which never reverts on an
 * outside SBT's account, so no option is empty and none can abort the check. With no policy there are no options.
 */
export async function planWrite<Kind extends WorkKind>(
  context: PlanContext,
  task: Task<Kind>,
  stored: Checker,
): Promise<Plan<Kind>> {
  const { manager, operator, head } = context;
  if (isLeftAlone(stored)) return { settled: [task] };
  const wanted = await wantedOptions(context, stored);
  if (!('options' in wanted)) return planOfStep(task, wanted.step);
  const { options } = wanted;
  const activationId = stored.wantedActivationId;
  if (activationId !== stored.activationId || !isDeepStrictEqual(options, stored.options)) {
    const values = [stored.id, JSON.stringify(options), activationId];
    await sql(manager, 'update checker set options = $2, activation_id = $3 where id = $1', values);
  }

  const [checker] = await look(context, manager, [{ ...stored, options, activationId }], head);
  if (!checker?.address) throw new Error('The checker is not deployed.');
  if (holdsWanted(checker)) return { settled: [task] };

  const earlier = task.progress as Progress | null;
  const writes = earlier && isDeepStrictEqual(earlier.options, options) ? earlier.writes : 0;
  const failure = obstacleTo(checker, operator, writes);
  if (failure?.code === LACKS_RIGHTS && (await isNewlyGranted(context, checker.address))) return {};
  if (failure) {
    // The drift is there before the task ends, so that the token is not in sync for a moment between the two.
    await manager.transaction((transaction) =>
      reportChecker({ manager: transaction, operator }, { ...checker, busy: false }),
    );
    return { refused: [{ task, failure }] };
  }
  const content = options.length === 0 ? 'no options, so that it admits nobody' : `the options ${options.join(', ')}`;
  const changes = [`Give the checker ${checker.address}, which follows ${checker.symbol}, ${content}`];
  const progress: Progress = { options, writes: writes + 1 };
  return {
    send: { to: checker.address, data: setOptionsCalldata(options), changes, tasks: [task], partial: { progress } },
  };
}

export const LACKS_RIGHTS = 'operator-lacks-rights';

/** The API accepts a checker by the newest block, which the indexed one may be behind. */
async function isNewlyGranted({ client, operator, head }: PlanContext, checker: string): Promise<boolean> {
  const call = {
    to: checker,
    data: abis.registry.encodeFunctionData('hasRole', [ROLE_IDS.COMPLIANCE_ADMIN_ROLE, operator]),
  };
  const [[indexed], [newest]] = await Promise.all([probeCalls(client, [call], head), probeCalls(client, [call])]);
  return newest?.data !== indexed?.data;
}

function obstacleTo(checker: Checker, operator: string, writes: number): Failure | undefined {
  if (!checker.sight?.writers.includes(operator)) return { code: LACKS_RIGHTS, message: roleLost(checker, operator) };
  if (writes < MOST_WRITES) return undefined;
  return {
    code: 'options-not-kept',
    message: `The checker ${checker.address} took the options, and then gave others.`,
  };
}

/** Or the step that deploys their contracts. Those of an earlier operator's factory stay in use until the policy changes. */
async function wantedOptions(
  context: PlanContext,
  checker: Checker,
): Promise<{ options: CheckerOptions } | { step: Step }> {
  const { activations, client, factories, head, manager } = context;
  const { options: known, activationId, wantedActivationId } = checker;
  if (wantedActivationId === null) return { options: [] };
  if (known && activationId === wantedActivationId) {
    const exist = await Promise.all(known.flat().map((option) => client.hasCode(option, head)));
    if (exist.every(Boolean)) return { options: known };
  }

  const factory = await factories.current(head);
  if (!factory) return { step: 'wait' };
  const activation = await activations.load(manager, wantedActivationId);
  const planned = compileEligibility(activation.policy, await activations.names(manager, activation));
  const { deployments, options } = resolveOptions(planned, {
    factory: factory.address,
    registry: registryAddress(context),
  });
  const missing = await factories.missing(deployments, head);
  return missing.length > 0 ? { step: factories.deployCall(factory, missing) } : { options };
}
