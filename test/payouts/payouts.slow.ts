// What needs a sandbox of its own: a worker that dies, blocks that are mined by hand, a reorg, and a clock that jumps.
import { randomUUID } from 'node:crypto';
import { parseEther } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { REASON } from '../access/people';
import { Receiver } from '../operations/receiver';
import type { Json } from '../support/client';
import { Sandbox } from '../support/sandbox';
import { Desk, ISIN, timeOf, usd } from './desk';

const DAY = 86_400;
jest.setTimeout(300_000);

let sandbox: Sandbox;
let desk: Desk;
let ann: string;
let ben: string;
let cem: string;

beforeAll(async () => {
  sandbox = await Sandbox.start({ env: { GATEHOUSE_WEBHOOK_ALLOWED_RANGES: '127.0.0.1/32' } });
  desk = await Desk.open(sandbox);
  ({ ann, ben, cem } = await desk.holders({ ann: '60', ben: '30', cem: '10' }));
});
afterAll(async () => {
  await Receiver.stopAll();
  await sandbox?.stop();
});

const statusOf = async (path: string) => (await desk.issuer.request('GET', path)).body.status;
const gains = async (before: bigint[]) =>
  (await desk.dollarsOf(ann, ben, cem)).map((now, index) => now - before[index]);

async function killWorker() {
  const { worker } = sandbox.info.pids;
  process.kill(worker, 'SIGKILL');
  await until('another worker', () => sandbox.info.pids.worker !== worker);
}

/** The worker does not see what is accepted meanwhile. */
async function whileWorkerSleeps<Result>(act: () => Promise<Result>): Promise<Result> {
  const { worker } = sandbox.info.pids;
  process.kill(worker, 'SIGSTOP');
  return act().finally(() => process.kill(worker, 'SIGCONT'));
}

/** Kills the worker between the broadcast and the block of each transaction, and tells how many there were. */
async function killingUntil(path: () => Promise<string>, status: string): Promise<number> {
  await sandbox.rpc('evm_setAutomine', false);
  const [watched, sent] = [await path(), async () => Number((await sandbox.rpc('txpool_status')).pending) > 0];
  let kills = 0;
  while (
    (await until('a step', async () => ((await statusOf(watched)) === status && 'done') || sent(), 120)) !== 'done'
  ) {
    await killWorker();
    await sandbox.rpc('evm_mine');
    kills += 1;
  }
  await sandbox.rpc('evm_setAutomine', true);
  return kills;
}

async function twice(path: string, body: Json = {}): Promise<Json> {
  const options = { headers: { 'idempotency-key': randomUUID() } };
  const first = await desk.issuer.api('POST', path, body, options);
  expect(await desk.issuer.api('POST', path, body, options)).toEqual(first);
  return first;
}

test('a distribution pays once, with every message sent twice and the worker killed at each step', async () => {
  const registrar = await Receiver.of(desk.issuer, ['distribution.*']);
  let path: string;
  const create = async () => {
    const { id } = await twice(`${desk.token.path}/distributions`, desk.distribution({ withholdingPercent: '10' }));
    return (path = `${desk.token.path}/distributions/${id}`);
  };
  expect(await killingUntil(create, 'awaiting-funding')).toBeGreaterThanOrEqual(2);

  const [approve, fund] = (await desk.issuer.api('GET', path)).transactions;
  const funding = () =>
    whileWorkerSleeps(async () => {
      await sandbox.rpc('evm_setAutomine', true);
      for (const call of [approve, fund, approve]) await desk.send(call);
      await expect(desk.send(fund)).rejects.toThrow('execution reverted');
      await sandbox.rpc('evm_setAutomine', false);
      return path;
    });
  expect(await killingUntil(funding, 'paid')).toBe(1);

  expect(await desk.dollarsOf(ann, ben, cem, desk.treasury, fund.to)).toEqual(
    ['540', '270', '90', '999100', '0'].map(usd),
  );
  expect((await desk.issuer.api('GET', `${desk.token.path}/distributions`)).items).toHaveLength(1);
  expect((await desk.story(path, 'distribution.paid')).map(({ action }) => action)).toEqual(
    ['created', 'calculated', 'opened', 'funded', 'paid'].map((event) => `distribution.${event}`),
  );
  const { data } = await registrar.event('distribution.paid');
  expect(data.details).toMatchObject({ isin: ISIN, amount: '1000', totals: { paid: '900', tax: '100', dust: '0' } });
});

test('a settlement settles once, with every message sent twice and the worker killed at each step', async () => {
  const before = await desk.dollarsOf(ann, ben, cem);
  const { id } = await whileWorkerSleeps(() =>
    twice(`${desk.token.path}/settlements`, desk.trade({ seller: ann, buyer: ben })),
  );
  await killWorker();
  const path = `${desk.token.path}/settlements/${id}`;
  const settlement = await until('the contract', () => desk.issuer.api('GET', path).then((it) => it.typedData && it));
  for (const party of ['seller', 'buyer', 'seller', 'buyer']) {
    await desk.issuer.api('POST', `${path}/signatures`, {
      party,
      signature: await desk.sign(settlement[party], settlement.typedData),
    });
    await desk.send(settlement.transactions[party].approve);
  }
  const execute = async () => {
    await twice(`${path}/execute`);
    expect((await desk.issuer.request('POST', `${path}/execute`, {})).body.code).toBe('settlement-under-way');
    return path;
  };
  expect(await killingUntil(execute, 'settled')).toBe(1);

  expect(await gains(before)).toEqual([usd('150.000001'), -usd('150.000001'), 0n]);
  expect(await desk.tokensOf(ann, ben)).toEqual([parseEther('58.5'), parseEther('31.5')]);
  expect(await desk.story(path, 'settlement.settled')).toHaveLength(5);
});

test('a block or a cancellation that is accepted after an execution keeps it from being signed', async () => {
  const settlement = await desk.agree({ seller: ann, buyer: cem });
  const failureAfter = async (path: string) => {
    const { operation } = await whileWorkerSleeps(async () => {
      const executing = await desk.issuer.api('POST', `${settlement.path}/execute`, {});
      await desk.issuer.api('POST', path, REASON);
      expect((await desk.issuer.api('GET', `${settlement.path}/check`)).ready).toBe(false);
      return executing;
    });
    const { failure, transactions } = await desk.reach(`/v1/operations/${operation.id}`, 'failed');
    return [failure.reasons.map(({ code }) => code), transactions];
  };
  expect(await failureAfter('/v1/investors/cem/block')).toEqual([['blocked'], []]);
  await desk.write('/v1/investors/cem/unblock', REASON);
  expect(await failureAfter(`${settlement.path}/cancel`)).toEqual([['cancelled'], []]);
  await desk.reach(settlement.path, 'cancelled');
  expect(await desk.tokensOf(cem)).toEqual([parseEther('10')]);
});

test('statuses follow a reorg, and the worker makes its own payments again', async () => {
  const settlement = await desk.agree({ seller: ann, buyer: ben });
  const path = await desk.distribute({ payout: 'claim' });
  await desk.fund(path);
  await desk.reach(path, 'paying');
  const [fork, before] = [await sandbox.provider.getBlockNumber(), await desk.dollarsOf(ann, ben, cem)];

  await desk.send(settlement.transactions.buyer.cancel);
  await desk.send({ from: ann, ...(await desk.issuer.api('GET', `${path}/shares/${ann}`)).claim });
  await desk.issuer.api('POST', `${path}/push`, {});
  await desk.reach(path, 'paid');
  expect(await statusOf(settlement.path)).toBe('cancelled');

  await sandbox.rpc('anvil_reorg', Number(await sandbox.rpc('eth_blockNumber')) - fork, []);
  await desk.reach(settlement.path, 'signed');
  await until('the pushed shares', async () => (await desk.shares(path)).ben === 'paid');
  expect(await desk.shares(path)).toMatchObject({ ben: 'paid', cem: 'paid' });
  await desk.issuer.request('POST', `${path}/push`, {});
  await desk.reach(path, 'paid');
  expect(await gains(before)).toEqual(['585', '315', '100'].map(usd));
});

test('more holders than a page of the tree has are all pushed, past one that is held back', async () => {
  const wide = await Desk.open(sandbox);
  const wallets = Array.from({ length: 1030 }, (_, index) => `0x${String(index + 1000).padStart(40, '0')}`);
  const load = (kind: string, header: string, row: (wallet: string) => string) =>
    wide.issuer.api('POST', `/v1/imports/${kind}`, Buffer.from([header, ...wallets.map(row)].join('\n')));
  await load(
    'investors',
    'ref,wallet,kycLevel,kycExpiresAt',
    (wallet) => `r${wallet.slice(-4)},${wallet},1,2099-01-01`,
  );
  const { operation } = await load(`mints?token=${wide.token.symbol}`, 'to,amount', (wallet) => `${wallet},1`);
  await wide.reach(`/v1/operations/${operation.id}`, 'confirmed');
  await wide.issuer.api('POST', '/v1/investors/r1000/block', REASON);

  const path = await wide.distribute({ amount: '1030' });
  await wide.fund(path);
  await until('the pushes', async () => (await wide.issuer.api('GET', path)).totals.paidShares === 1029, 180);
  await wide.issuer.api('POST', '/v1/investors/r1000/unblock', REASON);
  expect((await wide.reach(path, 'paid')).totals).toMatchObject({ paid: '1030', paidShares: 1030 });
  expect(await wide.dollarsOf(...[0, 999, 1000, 1029].map((index) => wallets[index]))).toEqual(Array(4).fill(usd('1')));
});

test('the dates are kept, and what is held back at the expiry returns to the treasury', async () => {
  const start = (await sandbox.provider.getBlock('latest')).timestamp;
  const [recordDate, paymentDate, expiresAt] = [1, 2, 3].map((days) => timeOf(start + days * DAY));
  const travel = async (seconds: number) => {
    await sandbox.rpc('evm_setNextBlockTimestamp', start + seconds);
    await sandbox.rpc('evm_mine');
    await desk.issuer.settle();
  };
  const path = await desk.distribute({ recordDate, paymentDate, expiresAt });
  const unfunded = await desk.distribute({ recordDate, paymentDate, expiresAt });
  const settlement = await desk.agree({ seller: ann, buyer: ben, expiresAt });
  await desk.write(`${desk.token.path}/mints`, { to: cem, amount: '100' });
  expect(await statusOf(path)).toBe('scheduled');
  const [before, [treasury]] = [await desk.dollarsOf(ann, ben, cem), await desk.dollarsOf(desk.treasury)];

  await travel(DAY);
  await desk.reach(unfunded, 'awaiting-funding');
  await desk.write(`${desk.token.path}/burns`, { from: cem, amount: '100', ...REASON });
  await desk.fund(path);
  await desk.write('/v1/investors/ben/block', REASON);
  await travel(2 * DAY - 600);
  expect([await statusOf(path), await gains(before)]).toEqual(['funded', [0n, 0n, 0n]]);

  await travel(2 * DAY);
  await until('the payments', async () => (await desk.shares(path)).ann === 'paid');
  await travel(3 * DAY);
  const { details } = (await desk.story(path, 'distribution.expired')).at(-1);
  expect(details.totals).toMatchObject({ paid: '842.5', held: '0', returned: '157.5' });
  expect(await desk.shares(path)).toEqual({ ann: 'paid', ben: 'lapsed', cem: 'paid' });
  expect(await gains(before)).toEqual(['292.5', '0', '550'].map(usd));
  expect(await desk.dollarsOf(desk.treasury)).toEqual([treasury - usd('842.5')]);

  await desk.story(unfunded, 'distribution.expired');
  await desk.story(settlement.path, 'settlement.expired');
  expect((await desk.issuer.request('POST', `${settlement.path}/execute`, {})).body.code).toBe('settlement-ended');
});
