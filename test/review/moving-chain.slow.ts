// What needs a chain of its own: a clock that jumps, blocks that are mined by hand, and a reorg.

import { join } from 'node:path';
import { Contract, toQuantity, Wallet } from 'ethers';
import { Client } from 'pg';
import { CHAIN_ID } from '../../apps/cli/src/sandbox/anvil';
import { until } from '../../apps/cli/src/sandbox/wait';
import { Market, outcomeOf } from '../api/tokens/market';
import { runGatehouse } from '../cli/processes';
import { rule } from '../modules/book';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { spawnGatehouse } from '../support/gatehouse';
import { KYC_ONLY } from '../support/issuer';
import { Sandbox } from '../support/sandbox';
import { BruteForce } from './brute-force';
import { RandomHistory, sendTransfer } from './random-history';
import { iso, secondsOf } from './times';

const SEEDS = (process.env.IMPACT_SEEDS ?? 'first,second').split(',');
const POLICIES_A_HISTORY = 25;

let sandbox: Sandbox;

beforeAll(async () => {
  sandbox = await Sandbox.start();
});
afterAll(() => sandbox?.stop());

const capped = (max: string) => ({ ...KYC_ONLY, rules: [rule('transfer-limits', { max })] });
const versionsOf = async (market: Market) => (await market.walk('transfers')).map(({ policyVersion }) => policyVersion);

test.each(SEEDS)('the impact is that of a brute-force replay of the %s random history', async (seed) => {
  const history = await RandomHistory.make(sandbox, seed);
  const { issuer, token } = history;
  const { items } = await issuer.api('GET', `${token.path}/transfers?limit=1000`);
  const log = items.map((it: Json) => ({ ...it, amount: +it.amount, at: secondsOf(it.at) }));
  const transfers = items.filter(({ kind }: Json) => kind === 'transfer');
  const oracle = new BruteForce(history.people, log);
  expect(transfers).toHaveLength(48);
  expect(new Set(items.map(({ kind }: Json) => kind)).size).toBe(5);

  const refusing = new Set<string>();
  for (let count = 0; count < POLICIES_A_HISTORY; count += 1) {
    const policy = history.policy();
    const { version } = await issuer.api('POST', `${token.path}/policies`, policy);
    const impact = await issuer.api('GET', `${token.path}/policies/${version}/impact`);
    const refused = oracle
      .refusals(policy)
      .map((by, index) => ({ transactionHash: transfers[index].transactionHash, by }))
      .filter(({ by }) => by.length > 0);
    const holders = ({ items: found }: Json) => found.map(({ ref, balance }: Json) => ({ ref, balance }));
    const now = secondsOf(impact.at);
    expect({
      policy,
      counts: [impact.pastTransfers.replayed, impact.pastTransfers.refused],
      refused: impact.pastTransfers.items.map(({ transactionHash, reasons }: Json) => ({
        transactionHash,
        by: reasons.map((it: Json) => it.rule ?? it.code),
      })),
      ineligible: holders(impact.becomeIneligible),
      eligible: holders(impact.becomeEligible),
      over: impact.overLimit.items
        .flatMap((it: Json) => it.reasons.map((why: Json) => `${why.rule} ${it.ref ?? it.group}`))
        .sort(),
    }).toEqual({
      policy,
      counts: [48, refused.length],
      refused,
      ineligible: oracle.losing(KYC_ONLY, policy, now),
      eligible: oracle.losing(policy, KYC_ONLY, now),
      over: oracle.overLimit(policy).sort(),
    });
    for (const { reasons } of impact.pastTransfers.items) for (const { code } of reasons) refusing.add(code);
  }
  // The comparison says little unless most modules have refused something.
  expect(refusing.size).toBeGreaterThanOrEqual(9);
});

/** Makes schedules fall due while their issuer is locked, and lets go once two workers are waiting to carry them out. */
async function raceTwoWorkers(market: Market, fallDue: () => Promise<unknown>, done: () => Promise<boolean>) {
  const { databaseUrl, rpcUrl } = sandbox.info;
  const env = {
    DATABASE_URL: databaseUrl,
    GATEHOUSE_NETWORKS: 'spare',
    GATEHOUSE_NETWORK_SPARE_RPC_URL: rpcUrl,
    GATEHOUSE_NETWORK_SPARE_CHAIN_ID: `${CHAIN_ID}`,
    GATEHOUSE_NETWORK_SPARE_OPERATOR_KEY: Wallet.createRandom().privateKey,
  };
  const second = spawnGatehouse(['worker'], { logFile: join(sandbox.dir, 'second-worker.log'), env });
  const lock = new Client(databaseUrl);
  try {
    await lock.connect();
    await lock.query('begin');
    await lock.query('select from issuer where id = $1 for no key update', [market.issuer.id]);
    await fallDue();
    const waiting = `select from pg_stat_activity where wait_event_type = 'Lock' and query like '%from issuer%'`;
    await until('both workers', async () => (await sandbox.sql(waiting)).length >= 2);
    await lock.query('commit');
    await until('the schedules', done);
  } finally {
    await lock.end();
    await second.stop('SIGKILL');
  }
}

test("schedules that fall due together run once each, in the order of their times, by the network's clock", async () => {
  const market = await Market.open({ sandbox });
  const { timestamp } = (await sandbox.provider.getBlock('latest'))!;
  for (const max of ['2', '3']) await market.api('POST', 'policies', capped(max));
  for (const [version, hours] of [
    [2, 2],
    [3, 1],
    [2, 3],
    [1, 100],
  ] as const) {
    await market.api('POST', `policies/${version}/activate`, { at: iso(timestamp + hours * 3600) });
  }
  await raceTwoWorkers(
    market,
    () => sandbox.rpc('evm_mine', toQuantity(timestamp + 3 * 3600)),
    async () => (await market.audited('policy.already-active')).length > 0,
  );
  await market.issuer.settle();

  expect((await market.audited('policy.activated')).map(({ version }) => version)).toEqual([1, 3, 2]);
  expect(await market.audited('policy.already-active')).toHaveLength(1);
  expect((await market.walk('policies/schedules')).map(({ status }) => status)).toEqual([
    'activated',
    'activated',
    'activated',
    'scheduled',
  ]);
  expect(await market.api('GET', 'policies/active')).toMatchObject({ version: 2, onChain: true });
});

test('each transfer keeps the version that judged it: within a block, after a reorg, and after a reindex', async () => {
  const market = await Market.open({ sandbox, decimals: 0 });
  const { ann, ben, issuer, token } = market;
  await market.mint(ann, '100');
  await issuer.activate(token, capped('50'));
  await market.transfer(ann, ben, 1n);
  const fork = await sandbox.provider.getBlockNumber();

  // Version 1 needs no new contract, so its return is one transaction. It is mined between two transfers.
  const pooled = async () => Number((await sandbox.rpc('txpool_status')).pending);
  await sandbox.rpc('evm_setAutomine', false);
  await sendTransfer(sandbox, token, ann, ben, 2);
  await market.api('POST', 'policies/1/activate');
  await until('the policy in the pool', async () => (await pooled()) === 2);
  await sendTransfer(sandbox, token, ann, ben, 3);
  await sandbox.rpc('evm_mine');
  await sandbox.rpc('evm_setAutomine', true);
  await issuer.settle();
  const { inForceSince } = await market.api('GET', `policies/active?block=${fork + 1}`);
  const switched = (await sandbox.provider.getTransactionReceipt(inForceSince.transactionHash))!.logs.at(-1)!.index;
  const inBlock = (await market.walk('transfers')).slice(2);
  expect(inBlock.map(({ block }) => block)).toEqual([fork + 1, fork + 1]);
  expect(await versionsOf(market)).toEqual([1, 2, ...inBlock.map(({ logIndex }) => (logIndex < switched ? 2 : 1))]);
  expect((await market.api('GET', `policies/active?block=${fork}`)).version).toBe(2);

  // The worker sends the return again, in a later block than the one that is gone.
  await sandbox.rpc('anvil_reorg', (await sandbox.provider.getBlockNumber()) - fork, []);
  await until('the reorg', async () => (await versionsOf(market)).length === 2);
  await until('the return', async () => (await market.api('GET', 'policies/1')).onChain);
  await market.transfer(ann, ben, 60n);
  expect((await market.api('GET', `policies/active?block=${fork + 1}`)).version).toBe(2);
  expect(await versionsOf(market)).toEqual([1, 2, 1]);

  await sandbox.sql('update policy_log set version = 7 where version = 2');
  const env = { DATABASE_URL: sandbox.info.databaseUrl };
  expect(await runGatehouse(['reindex', '--token', token.symbol], env)).toMatchObject({ ending: 'code 0' });
  expect(await versionsOf(market)).toEqual([1, 2, 1]);
});

test('a policy that was altered by hand on chain is no version', async () => {
  const market = await Market.open({ sandbox });
  await market.mint(market.ann, '5');
  await market.api('PATCH', 'sync', { onDrift: 'report' });
  const { operator } = (await market.issuer.api('GET', '/v1/networks')).items[0];
  const abi = ['function setComplianceOptions((address[])[])'];
  const manager = new Contract(market.token.contracts.complianceChecker, abi, await sandbox.impersonate(operator));
  const { hash, blockNumber } = await (await manager.setComplianceOptions!([[[randomAddress()]]])).wait();
  await market.api('POST', 'burns', { from: market.ann, amount: '1', reason: 'a test' });
  await until('the burn', async () => (await versionsOf(market)).length === 2);

  expect(await versionsOf(market)).toEqual([1, null]);
  const answer = await market.request('GET', `policies/active?block=${blockNumber}`);
  expect([outcomeOf(answer), answer.body.inForceSince.transactionHash]).toEqual(['409 policy-set-by-hand', hash]);
});
