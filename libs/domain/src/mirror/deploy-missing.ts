import type { PlannedContract } from '@gatehouse/chain';
import type { ContractRole } from '../indexer';
import type { Factory } from './factories';
import type { PlanContext } from './plan';

/**
 * Has the indexer follow these contracts, each in its role, and gives the call that deploys those without code.
 * Undefined once all exist; "wait" while the logs of one that existed already are still to be read.
 */
export async function deployMissing(
  { factories, head }: PlanContext,
  factory: Factory,
  scope: string,
  contracts: Partial<Record<ContractRole, PlannedContract>>,
  label: string = '',
): Promise<{ to: string; data: string; creates?: string } | 'wait' | undefined> {
  const planned = Object.entries(contracts) as [ContractRole, PlannedContract][];
  const missing = await factories.missing(
    planned.map(([, contract]) => contract),
    head,
  );
  let unread = false;
  for (const [role, contract] of planned) {
    const watched = { address: contract.address, scope, role, label };
    unread = (await factories.follow(factory, watched, !missing.includes(contract), head)) || unread;
  }
  if (unread) return 'wait';
  return missing.length > 0 ? factories.deployCall(factory, missing) : undefined;
}
