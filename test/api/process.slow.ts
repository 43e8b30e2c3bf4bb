import { Controller, Get } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { createAdminKey } from '@gatehouse/domain/access';
import { createLogger } from '@gatehouse/domain/common';
import { readSettings } from '@gatehouse/domain/settings';
import { type RunningApi, startApi } from '../../apps/api/src';
import { ApiModule } from '../../apps/api/src/api.module';
import { createAdapter } from '../../apps/api/src/http/server';
import { ApiClient } from '../../apps/cli/src/api-client';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { startDatabase } from '../support/database';

let database: Awaited<ReturnType<typeof startDatabase>>;
let adminKey: string;
let first: RunningApi;

const settingsWith = (more = {}) =>
  readSettings({ DATABASE_URL: database.url, GATEHOUSE_PORT: '0', GATEHOUSE_LOG_LEVEL: 'silent', ...more });

async function issuerAt({ url }: RunningApi) {
  const { id, apiKey } = await new ApiClient(url, adminKey).api<Json>('POST', '/v1/issuers', { name: 'Issuer' });
  return { id, client: new ApiClient(url, apiKey) };
}

beforeAll(async () => {
  database = await startDatabase();
  adminKey = await createAdminKey(database.url, 'test');
  first = await startApi(settingsWith({ GATEHOUSE_RATE_LIMIT: '0' }));
});
afterAll(async () => {
  await first?.stop();
  await database?.stop();
});

test('two processes give twin requests one answer, and a start forgets answers after 7 days', async () => {
  const { id, client } = await issuerAt(first);
  const create = (url: string, key: string) =>
    new ApiClient(url, client.apiKey).api<Json>(
      'POST',
      '/v1/keys',
      { name: key, roles: ['checker'] },
      { headers: { 'idempotency-key': key } },
    );
  const [old, young] = [await create(first.url, '169 hours'), await create(first.url, '167 hours')];
  await database.sql('update idempotent_answer set created_at = now() - key::interval where owner = $1', [id]);

  const second = await startApi(settingsWith());
  try {
    expect((await create(second.url, '169 hours')).id).not.toBe(old.id);
    expect((await create(second.url, '167 hours')).id).toBe(young.id);
    const twins = await Promise.all([first, second, first, second].map(({ url }) => create(url, 'twin')));
    expect(twins).toEqual(Array(4).fill(twins[0]));
    expect(await database.sql(`select id from api_key where name = 'twin'`)).toEqual([{ id: twins[0].id }]);
  } finally {
    await second.stop();
  }
});

test('a key past its limit gets 429, and other keys do not', async () => {
  const api = await startApi(settingsWith({ GATEHOUSE_RATE_LIMIT: '3' }));
  try {
    const [{ client }, other] = [await issuerAt(api), await issuerAt(api)];
    for (const remaining of ['2', '1', '0']) {
      expect((await client.request('GET', '/v1/keys')).headers.get('ratelimit-remaining')).toBe(remaining);
    }
    const { body, headers } = await client.request('GET', '/v1/keys');
    expect(body).toMatchObject({ status: 429, code: 'rate-limited' });
    expect(headers.get('retry-after')).toMatch(/^[1-6]\d?$/);
    expect((await client.request('GET', '/health/ready')).status).toBe(200);
    expect((await other.client.request('GET', '/v1/keys')).status).toBe(200);
  } finally {
    await api.stop();
  }
});

test('a route that declares no roles is closed to every key', async () => {
  @Controller()
  class Forgetful {
    @Get('forgotten') get() {
      return 'open';
    }
  }
  const module = { ...ApiModule.forRoot(settingsWith(), createLogger('api', 'silent')), controllers: [Forgetful] };
  const app = await NestFactory.create<NestFastifyApplication>(module, createAdapter(), { logger: false });
  try {
    await app.init();
    for (const key of [adminKey, (await issuerAt(first)).client.apiKey]) {
      const answer = await app.inject({ url: '/forgotten', headers: { 'x-api-key': key } });
      expect(answer.json()).toMatchObject({ status: 403, detail: 'This route is closed.' });
    }
  } finally {
    await app.close();
  }
});

test('a stop answers a request that is waiting for the chain', async () => {
  const api = await startApi(settingsWith());
  const { id, client } = await issuerAt(api);
  // No worker runs here, so work for this registry stays pending.
  await database.sql(`insert into registry (issuer_id, network) values ($1, 'local')`, [id]);
  const waiting = client.api(
    'PUT',
    '/v1/investors/a',
    { wallets: [randomAddress()] },
    { headers: { prefer: 'wait=120' } },
  );
  await until('the operation', async () => (await database.sql('select from operation where issuer_id = $1', [id]))[0]);
  await api.stop();
  expect(await waiting).toMatchObject({ ref: 'a', operation: { status: 'pending' } });
  await expect(client.request('GET', '/health/live')).rejects.toThrow('fetch failed');
});

test.each(['wallets', 'investors'])('a block made by hand on chain is shown, and lifted under /v1/%s', async (kind) => {
  const [{ id, client }, wallet] = [await issuerAt(first), randomAddress()];
  await client.api('PUT', '/v1/investors/a', { wallets: [wallet] });
  const [registry] = await database.sql(`insert into registry (issuer_id, network) values ($1, 'local') returning id`, [
    id,
  ]);
  const unblock = () =>
    client.api<Json>('POST', `/v1/${kind}/${kind === 'wallets' ? wallet : 'a'}/unblock`, { reason: 'test' });
  expect((await unblock()).operation).toBeUndefined();

  await database.sql(`insert into chain_fact values ($1, 'record', $2, 0, '{"blocked": true}')`, [registry.id, wallet]);
  expect(await client.api('GET', `/v1/wallets/${wallet}`)).toMatchObject({ blocked: false, blockedOnChain: true });
  const { operation } = await unblock();
  expect(await database.sql('select payload from chain_task where operation_id = $1', [operation.id])).toEqual([
    { payload: { kind: 'unblock', wallet } },
  ]);
});

test('lost connections are replaced, and without a database the API is alive, not ready, and answers 503', async () => {
  const { client } = await issuerAt(first);
  await database.sql(`select pg_terminate_backend(pid) from pg_stat_activity where application_name = 'gatehouse'`);
  await until('a new connection', async () => {
    const { status } = await client.request('PUT', '/v1/investors/a', { wallets: [] });
    expect([200, 503]).toContain(status);
    return status === 200;
  });

  await database.stop();
  database = undefined;
  expect((await client.request('GET', '/health/live')).status).toBe(200);
  for (const path of ['/health/ready', '/v1/investors']) {
    const { body, headers } = await client.request('GET', path);
    expect(body).toMatchObject({ status: 503, code: 'database-unavailable' });
    expect(headers.get('retry-after')).toBe('5');
  }
});
