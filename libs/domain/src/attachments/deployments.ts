import { type AdaptedStandard, planAdapter } from '@gatehouse/chain';
import { id as saltOf } from 'ethers';
import { sql } from '../database';
import {
  deployMissing,
  type DeploymentSite,
  type Plan,
  type PlanContext,
  type Planner,
  planOfStep,
  type Step,
  wire,
  withRegistry,
} from '../mirror';
import { failUnsignedTasks, idsOf, type Task } from '../tasks';
import { type AttachedRow, readAttached } from './attached-token';
import { readHistory } from './history';

type Deploy = (context: PlanContext, site: DeploymentSite, token: AttachedRow) => Promise<Step | undefined>;

/** The issuer's registry, then the token's history, then what its standard needs. */
function afterHistory(deploy: Deploy): Planner<'deploy'> {
  return {
    batchSize: 1,

    async plan(context, [task]) {
      const tokenId = task.tokenId ?? '';
      const history: { fault: string | null } = { fault: null };
      const step = await withRegistry(context, async (site) => {
        history.fault = await readHistory(context, tokenId);
        return history.fault === null ? deploy(context, site, await readAttached(context.manager, tokenId)) : undefined;
      });
      return history.fault === null ? planOfStep(task, step) : giveUp(context, task, history.fault);
    },
  };
}

/** Nothing that was accepted for the token could ever be carried out. */
async function giveUp({ manager, lane }: PlanContext, task: Task<'deploy'>, message: string): Promise<Plan<'deploy'>> {
  const failure = { code: 'ledger-incomplete', message };
  const others = await sql<{ id: string }>(
    manager,
    `select id from chain_task where registry_id = $1 and status = 'pending' and token_id = $2 and id <> $3`,
    [lane.registryId, task.tokenId, task.id],
  );
  await manager.transaction((transaction) => failUnsignedTasks(transaction, idsOf(others), failure));
  return { refused: [{ task, failure }] };
}

export const deployWatch = afterHistory(async ({ manager }, { registry }, { id, attachedAddress }) => {
  const contracts = { token: attachedAddress, identityRegistry: registry };
  await sql(manager, 'update token set address = attached_address, contracts = $2 where id = $1', [
    id,
    JSON.stringify(contracts),
  ]);
  return undefined;
});

export function deployAdapter(standard: AdaptedStandard): Planner<'deploy'> {
  return afterHistory(async (context, { factory, registry }, token) => {
    const { manager, client, head } = context;
    // A reorg can bring the task back under a later operator, whose factory would make a second adapter.
    if (token.address !== null && token.managerAddress !== null && (await client.hasCode(token.managerAddress, head))) {
      const [known] = await sql<{ terms: string }>(manager, 'select terms_address as terms from token where id = $1', [
        token.id,
      ]);
      return wire(context, registry, {
        token: token.address,
        terms: known?.terms ?? '',
        manager: token.managerAddress,
      });
    }

    const { adapter, ...parts } = planAdapter(factory.address, saltOf(token.id), {
      standard,
      registry,
      token: token.attachedAddress,
    });
    const addresses = { token: adapter.address, terms: parts.terms.address, manager: parts.manager.address };
    const step =
      (await deployMissing(context, factory, token.id, { 'attachment.adapter': adapter, ...parts })) ??
      (await wire(context, registry, addresses));
    if (step) return step;

    const contracts = {
      ...addresses,
      token: token.attachedAddress,
      complianceChecker: adapter.address,
      // As the token itself names it.
      identityRegistry: standard === 'erc3643' ? adapter.address : registry,
      adapter: adapter.address,
      registry,
    };
    await sql(
      manager,
      'update token set address = $2, terms_address = $3, manager_address = $4, contracts = $5 where id = $1',
      [token.id, adapter.address, addresses.terms, addresses.manager, JSON.stringify(contracts)],
    );
    return undefined;
  });
}
