import { abis } from '@gatehouse/chain';
import { sql } from '../database';
import { readFactMap } from '../ledger';
import type { WorkKind } from '../operations';
import { stepId, type Task } from '../tasks';
import type { PlanContext } from './plan';

export interface DeployedToken {
  id: string;
  address: string;
  manager: string;
  terms: string;
  paused: boolean;
  activationId: string | null;
}

export function registryAddress({ lane }: PlanContext): string {
  if (lane.registryAddress === null) throw new Error('The registry is not deployed.');
  return lane.registryAddress;
}

export async function deployedToken({ manager }: PlanContext, tokenId: string): Promise<DeployedToken> {
  const [token] = await sql<DeployedToken>(
    manager,
    `select id, address, manager_address as manager, terms_address as terms, paused, activation_id as "activationId"
     from token where id = $1 and address is not null`,
    [tokenId],
  );
  if (!token) throw new Error('The token is not deployed.');
  return token;
}

/** Calldata that makes a contract run each task's call unless it has run it before. All four contracts take it. */
export function executeOnce<Kind extends WorkKind>(tasks: Task<Kind>[], callOf: (task: Task<Kind>) => string): string {
  const steps = tasks.map((task) => ({ id: stepId(task), data: callOf(task) }));
  return abis.token.encodeFunctionData('executeOnce', [steps]);
}

/** Tells which tasks have run without this database seeing their receipt, as after a restore from a backup. */
export async function alreadyRun(context: PlanContext, scope: string, tasks: Task[]): Promise<(task: Task) => boolean> {
  const executed = await readFactMap(context.manager, scope, 'executed', tasks.map(stepId));
  return (task) => executed.has(stepId(task));
}
