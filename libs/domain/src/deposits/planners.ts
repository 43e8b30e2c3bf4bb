import { depositAbi, gasToStore, planDepositRegistry, stagedOf } from '@gatehouse/chain';
import { id as saltOf } from 'ethers';
import { sql } from '../database';
import { readFactMap, readFacts } from '../ledger';
import { callAs, deployOwn, executeOnce, type PlanContext, type Planner, registryAddress } from '../mirror';
import type { Failure } from '../operations';
import { readControl } from '../registries';
import { gasCap } from '../sender';
import { labelOf } from './deposit-registry';

const GAS_PER_PART = 6_000_000;

const NOT_DEPLOYED: Failure = { code: 'not-deployed', message: 'The deposit registry was not deployed.' };

interface Row {
  id: string;
  name: string;
  address: string | null;
  checker: string | null;
  token: string | null;
  challengePeriod: number;
  cancellers: string[];
}

async function readRow({ manager }: PlanContext, id: string): Promise<Row> {
  const [row] = await sql<Row>(
    manager,
    `select deposit.id, deposit.name, deposit.address, cancellers, first_challenge_period as "challengePeriod",
       coalesce(checker, contracts ->> 'complianceChecker', manager_address) as checker, case when standard is null then token.address end as token
     from deposit_registry deposit left join token on token.id = token_id where deposit.id = $1`,
    [id],
  );
  if (!row) throw new Error('The deposit registry does not exist.');
  return row;
}

async function batchNumber({ manager, lane }: PlanContext, id: string, batchId: string): Promise<string | undefined> {
  const batches = await readFacts(manager, lane.registryId, 'deposit.batch', [id]);
  return batches.findLast(({ value }) => value.id === batchId)?.key;
}

export const deployments: Planner<'deposit.deploy'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const row = await readRow(context, task.work.subject);
    const registry = registryAddress(context);
    const { address, plan } = await deployOwn(context, task, {
      known: row.address,
      watched: { scope: context.lane.registryId, role: 'deposit.registry', label: row.id },
      plan: (factory) => planDepositRegistry(factory, saltOf(row.id), { ...row, registry }),
    });
    if (plan) return plan;
    await sql(context.manager, 'update deposit_registry set address = $2 where id = $1', [row.id, address]);
    return { settled: [task] };
  },
};

/** A large batch is stored in parts, and the last one adds it. That one runs once, so a withdrawn batch stays so. */
export const additions: Planner<'deposit.add'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { client, head } = context;
    const { subject, batchId, addresses } = task.work;
    const { address: to, name } = await readRow(context, subject);
    if (to === null) return { refused: [{ task, failure: NOT_DEPLOYED }] };
    if ((await batchNumber(context, subject, batchId)) !== undefined) return { settled: [task] };

    const label = labelOf(batchId);
    const offset = await stagedOf(client, to, label, head);
    let gasLeft = Math.min(GAS_PER_PART, Number(gasCap(head) / 2n));
    const part = addresses
      .slice(offset)
      .filter((address, index) => (gasLeft -= gasToStore(address)) > 0 || index === 0);
    const last = offset + part.length >= addresses.length;
    const data = depositAbi.encodeFunctionData('addBatchPart', [label, offset, part, last]);
    const changes = part.map((address) => `Add the deposit address ${address} to ${name}`);
    const send = { to, changes, tasks: [task] };
    return { send: last ? { ...send, data: executeOnce([task], () => data) } : { ...send, data, partial: {} } };
  },
};

export const challenges: Planner<'deposit.challenge'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane } = context;
    const { subject, batchId } = task.work;
    const { address: to, name } = await readRow(context, subject);
    const number = await batchNumber(context, subject, batchId);
    // A batch that is not on chain was cancelled together with this challenge, and will not get there.
    if (to === null || number === undefined) return { settled: [task] };
    const withdrawn = await readFacts(manager, lane.registryId, 'deposit.withdrawn', [subject], BigInt(number));
    if (withdrawn.some(({ key }) => key === number)) return { settled: [task] };
    const data = depositAbi.encodeFunctionData('challengeBatch', [number]);
    return { send: { to, data, changes: [`Withdraw batch ${number} of the deposit registry ${name}`], tasks: [task] } };
  },
};

export const periods: Planner<'deposit.period'> = {
  batchSize: 1,

  async plan(context, [task]) {
    const { manager, lane } = context;
    const { subject, seconds } = task.work;
    const { address: to, name } = await readRow(context, subject);
    if (to === null) return { refused: [{ task, failure: NOT_DEPLOYED }] };
    const actual = (await readFactMap(manager, lane.registryId, 'deposit.period', [subject])).get(subject);
    if (actual === seconds) return { settled: [task] };
    const data = depositAbi.encodeFunctionData('setBatchChallengePeriod', [seconds]);
    const changes = [`The deposit registry ${name}: challenge period ${actual} s → ${seconds} s`];
    return callAs(context, task, (await readControl(manager, lane.registryId)).owner, [{ to, data, changes }]);
  },
};
