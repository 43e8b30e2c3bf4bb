import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { until } from '../../apps/cli/src/sandbox/wait';
import { departures } from '../api/openapi';
import type { Json } from '../support/client';
import { ROOT } from '../support/gatehouse';
import { type Issuer, newIssuer } from '../support/issuer';
import { Sandbox } from '../support/sandbox';
import { administratorOf, KeyHolder, outcome, REASON, WAIT } from './people';

let sandbox: Sandbox;
let issuer: Issuer;
let administrator: KeyHolder;

beforeAll(async () => {
  sandbox = await Sandbox.start();
  issuer = await newIssuer(sandbox);
  administrator = administratorOf(issuer);
});
afterAll(() => sandbox?.stop());

function commandLineKey(...flags: string[]): KeyHolder {
  const env = { ...process.env, DATABASE_URL: sandbox.info.databaseUrl };
  const output = execFileSync(process.execPath, [join(ROOT, 'dist/apps/cli/src/main.js'), 'admin-key', ...flags], {
    env,
  });
  return new KeyHolder(sandbox.info.apiUrl, { apiKey: output.toString().trim() });
}

test('a suspended issuer is shut out until it is resumed, and others are not', async () => {
  const suspended = await newIssuer(sandbox);
  const list = async (query: string) =>
    (await administrator.api('GET', `/v1/issuers?${query}`)).items.map(({ id }) => id);
  for (const reason of ['Unpaid', 'Still unpaid']) {
    await administrator.api('POST', `/v1/issuers/${suspended.id}/suspend`, { reason });
  }
  expect(await outcome(suspended.request('GET', '/v1/investors'))).toBe('403 issuer-suspended');
  expect(await outcome(issuer.request('GET', '/v1/investors'))).toBe('200');
  expect(await list('status=suspended')).toEqual([suspended.id]);
  const { nextCursor } = await administrator.api('GET', '/v1/issuers?limit=1');
  expect(await list(`cursor=${nextCursor}`)).toEqual([issuer.id, suspended.id]);

  expect(await administrator.api('POST', `/v1/issuers/${suspended.id}/resume`, REASON)).toMatchObject({
    status: 'active',
    suspendedAt: null,
  });
  const { items } = await suspended.api('GET', `/v1/audit?subject=issuer:${suspended.id}`);
  expect(items.map(({ action }) => action)).toEqual(['issuer.resumed', 'issuer.suspended', 'issuer.created']);
});

test("the administrator lists and revokes its own keys, and no issuer's", async () => {
  const second = commandLineKey('--name', 'second', '--cidrs', '127.0.0.0/8', '--expires-at', '2099-01-01');
  const { items } = await second.api('GET', '/v1/admin/keys');
  expect(items).toMatchObject([{ roles: ['platform'] }, { name: 'second', cidrs: ['127.0.0.0/8'], status: 'active' }]);
  expect(await outcome(issuer.request('DELETE', `/v1/keys/${items[1].id}`))).toBe('404 key-not-found');
  const { id } = await issuer.api('GET', '/v1/me');
  expect(await outcome(administrator.request('DELETE', `/v1/admin/keys/${id}`))).toBe('404 key-not-found');
  expect(await administrator.api('DELETE', `/v1/admin/keys/${items[1].id}`)).toMatchObject({ status: 'revoked' });
  expect(await outcome(second.request('GET', '/v1/issuers'))).toBe('401 unauthenticated');
});

test('the command line lets a locked-out issuer back in', async () => {
  expect(await commandLineKey('--issuer', issuer.id).api('GET', '/v1/me')).toMatchObject({
    issuerId: issuer.id,
    roles: ['admin'],
  });
});

test('only unsigned work is cancelled, and only what cannot happen twice is retried', async () => {
  const alice = await issuer.addInvestor('alice');
  const token = await issuer.createToken();
  await issuer.activate(token);
  const mint = async (amount: string) =>
    (await issuer.api('POST', `${token.path}/mints`, { to: alice, amount })).operation;
  const inspect = ({ id }: Json) => administrator.api('GET', `/v1/admin/operations/${id}`);
  const act = (verb: string, { id }: Json) =>
    administrator.request('POST', `/v1/admin/operations/${id}/${verb}`, REASON);
  const find = async (query: string) =>
    (await administrator.api('GET', `/v1/admin/operations?issuerId=${issuer.id}&${query}`)).items.map(({ id }) => id);

  await sandbox.rpc('evm_setAutomine', false);
  const signed = await mint('1');
  await until('the first mint is signed', async () => (await inspect(signed)).status === 'submitted');
  const [unsigned, kept] = [await mint('20'), await mint('300')];
  const { operation: facts } = await issuer.api('PATCH', '/v1/investors/alice', { country: 'FR' });
  expect(await find('state=stuck')).toEqual([]);
  expect(await find('state=stuck&stuckAfterSeconds=0')).toEqual([facts, kept, unsigned, signed].map(({ id }) => id));
  expect((await administrator.api('GET', '/v1/admin/networks')).items).toMatchObject([
    { pendingTasks: 3, transactionsInFlight: 1 },
  ]);
  const detail = await inspect(signed);
  expect(detail.tasks).toMatchObject([{ kind: 'mint', status: 'submitted', transaction: { status: 'submitted' } }]);
  const schema = { $ref: 'InspectedOperation' };
  expect(departures(await sandbox.api('GET', '/openapi.json'), schema, detail)).toEqual([]);

  expect((await act('cancel', signed)).body.detail).toContain('a transaction was signed');
  expect((await act('cancel', facts)).body.detail).toContain('the chain must follow');
  expect((await act('cancel', unsigned)).body).toMatchObject({ status: 'failed', failure: { code: 'cancelled' } });
  expect(await outcome(act('cancel', unsigned))).toBe('409 not-cancellable');
  for (const operation of [signed, unsigned, kept])
    expect(await outcome(act('retry', operation))).toBe('409 not-retriable');

  // No request makes the contracts refuse an investor's facts, so that failure is put in place.
  await sandbox.sql(
    `with task as (update chain_task set status = 'failed', failure = $2 where operation_id = $1)
     update operation set status = 'failed', failure = $2 where id = $1`,
    [facts.id, { code: 'reverted', message: 'The chain refused.' }],
  );
  expect(await find('state=failed')).toEqual([facts.id, unsigned.id]);
  const { body: retried } = await act('retry', facts);
  await sandbox.rpc('evm_setAutomine', true);
  await sandbox.rpc('evm_mine');
  expect(await issuer.api('GET', `/v1/operations/${retried.operation.id}`, undefined, WAIT)).toMatchObject({
    status: 'confirmed',
    transactions: [{ status: 'mined' }],
  });
  await issuer.settle();
  expect((await issuer.api('GET', token.path)).supply).toBe('301');
  expect((await issuer.api('GET', '/v1/audit?action=operation.cancelled')).items).toMatchObject([{ details: REASON }]);
});
