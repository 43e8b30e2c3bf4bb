import { planDeployment } from '@gatehouse/chain';
import { id as saltOf } from 'ethers';
import { sql } from '../database';
import { type Batch, deployMissing, type Plan, type PlanContext, registryAddress } from '../mirror';
import type { WorkKind } from '../operations';
import type { Task } from '../tasks';
import { contractOf, type TokenContract } from './token-contract';

/**
 * A planner's `plan` that is given the address of the token's contract, and deploys it first if need be. The address is
 * stored, so it outlives the operator whose factory made it.
 */
export function withContract<Kind extends WorkKind>(
  contract: TokenContract,
  plan: (context: PlanContext, tasks: Batch<Kind>, address: string) => Plan<Kind> | Promise<Plan<Kind>>,
): (context: PlanContext, tasks: Batch<Kind>) => Promise<Plan<Kind>> {
  return async (context, tasks) => {
    const { manager, client, factories, head } = context;
    const [task] = tasks;
    const tokenId = tokenIdOf(task);
    const known = await contractOf(manager, tokenId, contract);
    if (known !== null && (await client.hasCode(known, head))) return plan(context, tasks, known);

    const factory = await factories.current(head);
    if (!factory) return {};
    const planned = planDeployment(factory.address, saltOf(tokenId), contract.initCode(registryAddress(context)));
    const step = await deployMissing(context, factory, tokenId, { [contract.role]: planned });
    if (step === 'wait') return {};
    if (step) {
      const changes = [`Deploy the contract that ${contract.purpose}, at ${planned.address}`];
      return { send: { ...step, changes, tasks: [task], partial: {} } };
    }
    await sql(
      manager,
      `insert into token_contract values ($1, $2, $3) on conflict (token_id, role) do update set address = $3`,
      [tokenId, contract.role, planned.address],
    );
    return plan(context, tasks, planned.address);
  };
}

function tokenIdOf({ tokenId }: Pick<Task, 'tokenId'>): string {
  if (tokenId === null) throw new Error("Work on a token's contract names no token.");
  return tokenId;
}
