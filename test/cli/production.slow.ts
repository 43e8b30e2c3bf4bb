import { join } from 'node:path';
import { ApiClient } from '../../apps/cli/src/api-client';
import { freePort } from '../../apps/cli/src/sandbox/ports';
import { waitForSync } from '../../apps/cli/src/sync';
import { type TestChain, startChain } from '../support/chain';
import type { Json } from '../support/client';
import { type Variables, spawnGatehouse } from '../support/gatehouse';
import { type TestDatabase, startEmptyDatabase } from '../support/postgres';
import { removeDirectory, scratchDirectory } from '../support/scratch';
import { runGatehouse } from './processes';

const dir = scratchDirectory();
let chain: TestChain;
let database: TestDatabase;
let env: Variables;

beforeAll(async () => {
  [chain, database] = await Promise.all([startChain(), startEmptyDatabase()]);
  env = {
    DATABASE_URL: database.url,
    GATEHOUSE_PORT: String(await freePort()),
    GATEHOUSE_NETWORKS: 'test-net',
    GATEHOUSE_NETWORK_TEST_NET_RPC_URL: chain.url,
    GATEHOUSE_NETWORK_TEST_NET_CHAIN_ID: String(chain.chainId),
    GATEHOUSE_NETWORK_TEST_NET_CONFIRMATIONS: '1',
    GATEHOUSE_NETWORK_TEST_NET_POLL_MS: '50',
  };
});

afterAll(async () => {
  await Promise.all([chain.stop(), database.stop()]);
  removeDirectory(dir);
});

const failure = (message: string) => ({ ending: 'code 1', output: expect.stringContaining(message) });

test.each([
  ['migrate', 'DATABASE_URL', undefined],
  ['admin-key', 'DATABASE_URL', 'mysql://gatehouse:secret@127.0.0.1/gatehouse'],
  ['api', 'GATEHOUSE_PORT', '65536'],
  ['worker', 'GATEHOUSE_NETWORK_TEST_NET_OPERATOR_KEY', 'secret'],
])('%s stops at a bad %s, and does not show its value', async (command, name, value) => {
  const result = await runGatehouse([command], { ...env, [name]: value });
  expect(result).toEqual(failure(`gatehouse: ${name} must be`));
  expect(result.output).not.toContain('secret');
});

test('a database has to be migrated once before the API serves from it', async () => {
  expect(await runGatehouse(['api'], env)).toEqual(failure('run `gatehouse migrate`'));
  expect(await runGatehouse(['migrate'], env)).toEqual({
    ending: 'code 0',
    output: expect.stringMatching(/^Applied /),
  });
  expect(await runGatehouse(['migrate'], env)).toEqual({ ending: 'code 0', output: 'The database is up to date.\n' });
});

test('the worker needs the operator key', async () => {
  expect(await runGatehouse(['worker'], env)).toEqual(failure('GATEHOUSE_NETWORK_TEST_NET_OPERATOR_KEY'));
});

test('the API, which has no operator key, and the worker deploy a token, and stop on SIGTERM', async () => {
  const operator = chain.wallets[0]!;
  const workerEnv = { ...env, GATEHOUSE_NETWORK_TEST_NET_OPERATOR_KEY: operator.privateKey };
  const worker = spawnGatehouse(['worker'], { env: workerEnv, logFile: join(dir, 'worker.log') });
  const api = spawnGatehouse(['api'], { env, logFile: join(dir, 'api.log') });
  try {
    const adminKey = (await runGatehouse(['admin-key'], env)).output.trim();
    const admin = new ApiClient(`http://127.0.0.1:${env.GATEHOUSE_PORT}`, adminKey);
    await api.ready(() => admin.api('GET', '/health/ready').then(Boolean, () => false));
    const issuer = new ApiClient(
      admin.apiUrl,
      (await admin.api<Json>('POST', '/v1/issuers', { name: 'Issuer' })).apiKey,
    );

    await issuer.api('POST', '/v1/tokens', { symbol: 'LIVE', name: 'Live', decimals: 0 });
    await waitForSync(issuer, chain.url, 'LIVE');
    const { contracts } = await issuer.api<Json>('GET', '/v1/tokens/LIVE');
    expect(await chain.provider.getCode(contracts.token)).not.toBe('0x');
    expect((await issuer.api<Json>('GET', '/v1/networks')).items).toMatchObject([
      { name: 'test-net', chainId: chain.chainId, operator: operator.address },
    ]);
  } finally {
    await Promise.all([api.stop(), worker.stop()]);
  }
  expect(await Promise.all([api.exited, worker.exited])).toEqual(['code 0', 'code 0']);
});
