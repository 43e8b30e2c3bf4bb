import { abis, type ResolvedPolicy, resolvePolicy } from '@gatehouse/chain';
import { compilePolicy, type PolicyPlan } from '@gatehouse/modules';
import { sql } from '../../database';
import { cellKind, readFactMap } from '../../ledger';
import { holdsPolicy } from '../own-writes';
import type { Factory } from '../factories';
import type { Plan, PlanContext, Planner } from '../plan';
import { type DeployedToken, deployedToken, registryAddress } from '../targets';
import { nextSeedingStep, type SeedingProgress } from './seeding';

/**
 * Brings a token to the policy that is active now, whichever activation the task came with: it deploys what the policy
 * needs, seeds its counts, and switches in one transaction.
 */
export const policies: Planner<'policy'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, activations, factories, head } = context;
    const token = await deployedToken(context, task.work.tokenId);
    const [own] = await sql<{ failed: boolean }>(manager, 'select failed from policy_activation where id = $1', [
      task.work.activationId,
    ]);
    if (token.activationId === null || own?.failed === true) {
      const message = 'The chain refused this policy, so the one before it is active again.';
      return { refused: [{ task, failure: { code: 'policy-refused', message } }] };
    }
    const activation = await activations.load(manager, token.activationId);
    const compiled = compilePolicy(activation.policy, await activations.names(manager, activation));
    const applied = await holdsPolicy(manager, token.id, activation.version, compiled.hash);
    await sql(manager, 'update policy_activation set compiled_hash = $2, applied = applied or $3 where id = $1', [
      activation.id,
      compiled.hash,
      applied,
    ]);
    if (applied) return { settled: [task] };

    const factory = await factories.current(head);
    if (!factory) return {};
    const resolved = await resolve(context, token, factory, compiled);
    const missing = await factories.missing(resolved.deployments, head);
    if (await followRuleState(context, token, factory, resolved, missing)) return {};

    const earlier = task.progress as Progress | null;
    const seeding = earlier?.activationId === activation.id ? earlier.seeding : undefined;
    const step = (call: { to: string; data: string }, reached?: SeedingProgress): Plan<'policy'> => {
      const progress: Progress = { activationId: activation.id, seeding: reached };
      return { send: { ...call, tasks: [task], partial: { progress } } };
    };
    if (missing.length > 0) return step(factories.deployCall(factory, missing));
    // An attached token is counted once it reports its moves.
    const uncounted = (await readFactMap(manager, token.id, 'uncounted', [''])).size > 0;
    const seed = await nextSeedingStep(context, token, uncounted ? [] : resolved.tallies, seeding);
    if (seed) return step(seed.call, seed.progress);
    const policy = { ...resolved.policy, version: activation.version };
    return step({ to: token.manager, data: abis.manager.encodeFunctionData('setPolicy', [policy]) });
  },

  /** Checks must go on agreeing with the chain, so a policy that never got there stops being the active one. */
  async onRevert(manager, _context, { work }) {
    const [refused] = await sql<{ id: string }>(
      manager,
      `with refused as (
         update policy_activation set failed = true
         where id = (select activation_id from token where id = $1) and not applied returning id)
       update token set activation_id = (
         select max(id) from policy_activation where token_id = $1 and id < refused.id and not failed)
       from refused where token.id = $1 returning refused.id`,
      [work.tokenId],
    );
    // An earlier activation's task has met a later one's fault. Its own policy is wanted again, so it goes on.
    return refused && refused.id !== work.activationId ? 'retry' : 'fail';
  },
};

interface Progress {
  activationId: string;
  seeding?: SeedingProgress;
}

async function resolve(
  context: PlanContext,
  token: DeployedToken,
  factory: Factory,
  compiled: PolicyPlan,
): Promise<ResolvedPolicy> {
  const { manager, client, head } = context;
  const site = { factory: factory.address, registry: registryAddress(context), token: token.address };
  const labels = resolvePolicy(compiled, site).stateful.map(({ ruleId, generation }) => cellKind(ruleId, generation));
  const known = await sql<{ address: string; label: string }>(
    manager,
    `select address, label from watched_contract where scope = $1 and role = 'rule' and label = any($2)`,
    [token.id, labels],
  );
  const deployed = new Map<string, string>();
  for (const { address, label } of known) if (await client.hasCode(address, head)) deployed.set(label, address);
  return resolvePolicy(compiled, { ...site, existing: (id, generation) => deployed.get(cellKind(id, generation)) });
}

/** Tells whether logs of some rule's state are still to be read. */
async function followRuleState(
  { factories, head }: PlanContext,
  token: DeployedToken,
  factory: Factory,
  resolved: ResolvedPolicy,
  missing: { address: string }[],
): Promise<boolean> {
  let unread = false;
  for (const { ruleId, generation, address } of resolved.stateful) {
    const contract = { address, scope: token.id, role: 'rule' as const, label: cellKind(ruleId, generation) };
    const exists = !missing.some((candidate) => candidate.address === address);
    unread = (await factories.follow(factory, contract, exists, head)) || unread;
  }
  return unread;
}
