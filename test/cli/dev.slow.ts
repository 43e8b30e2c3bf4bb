import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from 'pg';
import { SAMPLE_REFUSED_TRANSFER } from '@gatehouse/domain/sample';
import { until } from '../../apps/cli/src/sandbox/wait';
import { waitForSync } from '../../apps/cli/src/sync';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { Sandbox } from '../support/sandbox';
import { isRunning, pidOf, recordedPids, runGatehouse } from './processes';

// One data directory lives through all of these tests, in their order.
const sandbox = new Sandbox({ sample: true });
afterAll(() => sandbox.stop());

const head = () => sandbox.rpc('eth_getBlockByNumber', 'latest', false);

async function holdings() {
  await waitForSync(sandbox.client, sandbox.info.rpcUrl, 'ACME');
  const { items } = await sandbox.api('GET', '/v1/tokens/ACME/holders');
  return Object.fromEntries(items.map(({ ref, balance }: Json) => [ref, balance]));
}

/** Proves that the database, the chain, the API and the worker all work, and agree. */
async function expectMintToWork() {
  const before = await holdings();
  const { wallets } = await sandbox.api('GET', '/v1/investors/bob');
  await sandbox.api('POST', '/v1/tokens/ACME/mints', { to: wallets[0], amount: '1' });
  expect(await holdings()).toEqual({ ...before, bob: String(Number(before.bob) + 1) });
}

describe('the first start', () => {
  beforeAll(async () => {
    const interrupted = sandbox.spawn();
    await interrupted.ready(async () => sandbox.output.includes('Loading the sample'));
    await interrupted.stop('SIGKILL');
    await sandbox.launch();
  });

  test('loads the sample once, although it was interrupted', async () => {
    expect(await holdings()).toEqual({ alice: '9750', bob: '250', dave: '1000' });
    expect(await sandbox.sql('select name from issuer')).toEqual([{ name: 'Acme Capital' }]);
  });

  test('prints both transfers as the chain has them, the reason, the address and the key', async () => {
    const { output, info } = sandbox;
    const { reasons } = await sandbox.api('POST', '/v1/tokens/ACME/checks', SAMPLE_REFUSED_TRANSFER);
    expect(output).toContain('allowed  alice sends 250 ACME to bob');
    expect(output).toContain('refused  alice sends 100 ACME to carol');
    expect(output).toContain(`not-eligible: ${reasons[0].message}`);
    expect(output).toContain(`${info.apiUrl}/docs`);
    expect(output).toContain(info.apiKey);
    const receipts = output.match(/0x[0-9a-f]{64}/g)!.map((hash) => sandbox.rpc('eth_getTransactionReceipt', hash));
    expect((await Promise.all(receipts)).map(({ status }) => status)).toEqual(['0x1', '0x0']);
  });

  test('keeps its secrets from other users', async () => {
    for (const name of ['dev.json', 'setup.json']) expect(statSync(join(sandbox.dir, name)).mode & 0o777).toBe(0o600);
    const wrongPassword = new Client(sandbox.info.databaseUrl.replace(/:\w+@/, ':wrong@'));
    await expect(wrongPassword.connect()).rejects.toThrow('password authentication failed');
  });
});

test('a second start in the same directory is refused, and disturbs nothing', async () => {
  const { info } = sandbox;
  expect(await runGatehouse(['dev', '--data-dir', sandbox.dir, '--port=0', '--rpc-port=0'])).toEqual({
    ending: 'code 1',
    output: `gatehouse: The data directory ${sandbox.dir} is in use by process ${sandbox.process!.pid}. Stop it, or pass another --data-dir.\n`,
  });
  expect(sandbox.info).toEqual(info);
});

test('a killed API and worker come back at the same address, and dev.json names them', async () => {
  const { pids, ...rest } = sandbox.info;
  for (const pid of Object.values(pids)) process.kill(pid, 'SIGKILL');
  await until('new pids', () => sandbox.info.pids.api !== pids.api && sandbox.info.pids.worker !== pids.worker);
  expect(sandbox.info).toMatchObject(rest);
  expect(Object.values(sandbox.info.pids).every(isRunning)).toBe(true);
  await expectMintToWork();
});

test('a killed chain comes back from its last save, whatever it left half written', async () => {
  const { hash } = await head();
  await sandbox.rpc('evm_mine');
  const state = join(sandbox.dir, 'chain', 'state.json');
  // A block's hash is saved as its child's parent.
  await until('a save', () => readFileSync(state, 'utf8').includes(hash));
  writeFileSync(join(sandbox.dir, 'chain', 'state-at-exit.json'), '{"block":');
  const pid = pidOf('anvil', sandbox.dir);
  process.kill(pid, 'SIGKILL');
  await until('the end of the chain', () => !isRunning(pid));
  expect((await until('the chain', () => head().catch(() => undefined))).parentHash).toBe(hash);
  await expectMintToWork();
});

test.each([
  ['SIGINT', 'code 0'],
  ['SIGKILL', 'SIGKILL'],
] as const)(
  'after %s nothing runs on, and the next start has the keys, the data and the last block',
  async (signal, ending) => {
    const { apiKey, adminKey } = sandbox.info;
    const [before, pids, printed] = [await holdings(), recordedPids(sandbox.dir), sandbox.output.length];
    const to = randomAddress();
    await sandbox.rpc('evm_increaseTime', 86_400);
    await (await (await sandbox.impersonate(randomAddress())).sendTransaction({ to, value: 7 })).wait();
    const last = await head();

    await sandbox.halt(signal);
    expect(await sandbox.process!.exited).toBe(ending);
    expect(pids).toHaveLength(5);
    if (signal === 'SIGKILL') await until('the orphans to end', () => !pids.some(isRunning));
    expect(pids.filter(isRunning)).toEqual([]);

    await sandbox.launch();
    expect(sandbox.info).toMatchObject({ apiKey, adminKey });
    expect(sandbox.output.slice(printed)).not.toContain('sample');
    expect((await head()).hash).toBe(last.hash);
    expect(await sandbox.provider.getBalance(to)).toBe(7n);
    expect(await holdings()).toEqual(before);
    await expectMintToWork();
    expect(Number((await head()).timestamp)).toBeGreaterThanOrEqual(Number(last.timestamp));
  },
);

test('SIGTERM in the middle of a start stops what has started', async () => {
  await sandbox.halt();
  const starting = sandbox.spawn();
  const pids = await until('the servers', () => recordedPids(sandbox.dir).length >= 3 && recordedPids(sandbox.dir));
  await starting.stop();
  expect(await starting.exited).toBe('code 0');
  expect(pids.filter(isRunning)).toEqual([]);
  expect(existsSync(join(sandbox.dir, 'dev.json'))).toBe(false);
});
