import type { PlannedContract } from '@gatehouse/chain';
import type { WatchedContract } from '../indexer';
import type { WorkKind } from '../operations';
import type { Task } from '../tasks';
import { deployMissing } from './deploy-missing';
import type { Plan, PlanContext } from './plan';
import { planOfStep } from './planners/deployments';

export interface OwnContract {
  /** Where it was deployed. It stays there under a new operator's factory. */
  known: string | null;
  watched: Omit<WatchedContract, 'address'>;
  plan(factory: string): PlannedContract;
}

/** The address of a feature's contract once it has code, and until then the plan that takes the next step to that. */
export async function deployOwn<Kind extends WorkKind>(
  context: PlanContext,
  task: Task<Kind>,
  contract: OwnContract,
): Promise<{ address: string; plan?: undefined } | { address?: undefined; plan: Plan<Kind> }> {
  const { client, factories, head } = context;
  const { known, watched } = contract;
  if (known !== null && (await client.hasCode(known, head))) return { address: known };
  const factory = await factories.current(head);
  if (!factory) return { plan: {} };
  const planned = contract.plan(factory.address);
  const step = await deployMissing(context, factory, watched.scope, { [watched.role]: planned }, watched.label);
  return step === undefined ? { address: planned.address } : { plan: planOfStep(task, step) };
}
