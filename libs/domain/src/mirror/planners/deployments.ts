import { abis, planRegistry, planToken } from '@gatehouse/chain';
import { id as saltOf } from 'ethers';
import { sql } from '../../database';
import { readFactMap } from '../../ledger';
import type { WorkKind } from '../../operations';
import type { Task } from '../../tasks';
import { deployMissing } from '../deploy-missing';
import type { Factory } from '../factories';
import type { Plan, PlanContext, Planner } from '../plan';

/** A call to send, or "wait" for one that is on its way. */
export type Step = { to: string; data: string } | 'wait';
type TokenAddresses = Record<'token' | 'terms' | 'manager', string>;

interface TokenRow {
  id: string;
  name: string;
  symbol: string;
  decimals: number;
  deployed: TokenAddresses | null;
}

/** Looks at what exists and sends the first thing that is missing, so it can be cut off and resumed anywhere. */
export const deployments: Planner<'deploy'> = {
  batchSize: 1,

  async plan(context, [task]) {
    return planOfStep(task, await withRegistry(context, (site) => nextStep(context, site, task.tokenId)));
  },
};

/** With no step left, the task is done. */
export function planOfStep<Kind extends WorkKind>(task: Task<Kind>, step: Step | undefined): Plan<Kind> {
  if (step === undefined) return { settled: [task] };
  return step === 'wait' ? {} : { send: { ...step, tasks: [task], partial: {} } };
}

export interface DeploymentSite {
  factory: Factory;
  registry: string;
}

/** The next step towards the lane's factory and registry, and once they exist, that of `next`. */
export async function withRegistry(
  context: PlanContext,
  next: (site: DeploymentSite) => Promise<Step | undefined>,
): Promise<Step | undefined> {
  const { manager, lane, head, operator } = context;
  const factory = await context.factories.current(head);
  if (!factory) return 'wait';

  let registry = lane.deployed ? lane.registryAddress : null;
  if (registry === null) {
    const planned = planRegistry(factory.address, saltOf(lane.registryId), operator);
    const step = await deployMissing(context, factory, lane.registryId, { registry: planned });
    if (step) return step;
    registry = planned.address;
    await sql(manager, 'update registry set address = $2 where id = $1', [lane.registryId, registry]);
  }
  return next({ factory, registry });
}

async function nextStep(
  context: PlanContext,
  { factory, registry }: DeploymentSite,
  tokenId: string | null,
): Promise<Step | undefined> {
  if (tokenId === null) return undefined;
  const { manager, head } = context;
  const token = await readToken(context, tokenId);
  let addresses = token.deployed;
  if (!addresses || !(await context.client.hasCode(addresses.manager, head))) {
    const planned = planToken(factory.address, saltOf(token.id), { ...token, registry });
    const step = await deployMissing(context, factory, token.id, planned);
    if (step) return step;
    addresses = { token: planned.token.address, terms: planned.terms.address, manager: planned.manager.address };
  }

  const step = await wire(context, registry, addresses);
  if (step) return step;
  await sql(manager, 'update token set address = $2, terms_address = $3, manager_address = $4 where id = $1', [
    token.id,
    addresses.token,
    addresses.terms,
    addresses.manager,
  ]);
  return undefined;
}

async function readToken({ manager }: PlanContext, tokenId: string): Promise<TokenRow> {
  const [token] = await sql<TokenRow>(
    manager,
    `select id, name, symbol, decimals, case when address is not null
       then json_build_object('token', address, 'terms', terms_address, 'manager', manager_address) end as deployed
     from token where id = $1`,
    [tokenId],
  );
  if (!token) throw new Error('The token to deploy does not exist.');
  return token;
}

/** Gives a token, or the adapter that stands in for one, its terms and manager, and lists it in the registry. */
export async function wire(
  context: PlanContext,
  registry: string,
  addresses: TokenAddresses,
): Promise<Step | undefined> {
  const { client, head, manager, lane } = context;
  const current = await client.call({ to: addresses.token, data: abis.token.encodeFunctionData('manager') }, head);
  if (BigInt(current) === 0n) {
    return {
      to: addresses.token,
      data: abis.token.encodeFunctionData('initialize', [addresses.terms, addresses.manager]),
    };
  }
  const listed = await readFactMap(manager, lane.registryId, 'listed', [addresses.token]);
  if (listed.size > 0) return undefined;
  return { to: registry, data: abis.registry.encodeFunctionData('addToken', [addresses.token]) };
}
