import { readSettings } from '@gatehouse/domain/settings';
import { ApiClient } from '../../apps/cli/src/api-client';
import { startOtherApi } from '../api/tokens/other-api';
import { type Issuer, newIssuer } from '../support/issuer';
import { administratorOf, keyFrom, outcome, REASON } from './people';

const LIMIT = 150;
const SETTINGS = {
  GATEHOUSE_RATE_LIMIT: `${LIMIT}`,
  GATEHOUSE_AUTH_FAILURE_LIMIT: '3',
  GATEHOUSE_TRUSTED_PROXIES: '127.0.0.1, 198.51.100.0/24',
};

let issuer: Issuer;
let apis: Awaited<ReturnType<typeof startOtherApi>>[] = [];

beforeAll(async () => {
  issuer = await newIssuer();
  const [ann] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['admin'])];
  await ann.api('PATCH', '/v1/four-eyes', { enabled: true });
  for (const age of ['0 days', '31 days']) {
    const { proposal } = await ann.api('PATCH', '/v1/four-eyes', { enabled: false });
    await issuer.sandbox.sql('update proposal set expires_at = now() - $2::interval where id = $1', [proposal.id, age]);
  }
  apis = await Promise.all([1, 2].map(() => startOtherApi(issuer.sandbox, SETTINGS)));
});
afterAll(() => Promise.all(apis.map((api) => api.stop())));

function ask(turn: number, key: string, forwardedFor?: string) {
  const headers = forwardedFor === undefined ? undefined : { 'x-forwarded-for': forwardedFor };
  return new ApiClient(apis[turn % 2].url, key).request('GET', '/v1/me', undefined, { headers });
}

test("a key's limit is one for all processes, and its successor shares it", async () => {
  const [busy, quiet] = [await keyFrom(issuer, ['checker']), await keyFrom(issuer, ['checker'])];
  const keys = [busy.key.apiKey, (await busy.rotated(issuer)).key.apiKey];
  const answers = await Promise.all(Array.from({ length: LIMIT + 20 }, (_, turn) => ask(turn, keys[turn % 3 ? 0 : 1])));
  // One process may still hold a share of the limit.
  for (const turn of [0, 1, 0, 1]) answers.push(await ask(turn, keys[0]));
  expect(answers.filter(({ ok }) => ok)).toHaveLength(LIMIT);
  const { body, headers } = await ask(0, keys[0]);
  expect(body).toMatchObject({ status: 429, code: 'rate-limited' });
  expect(headers.get('retry-after')).toMatch(/^[1-6]\d?$/);
  expect((await ask(1, quiet.key.apiKey)).headers.get('ratelimit-remaining')).toBe(`${LIMIT - 1}`);
});

test('a minute that has ended counts no more', async () => {
  const { id, key } = await keyFrom(issuer, ['checker']);
  await issuer.sandbox.sql('insert into rate_window values ($1, now(), $2)', [`holder:${id}`, LIMIT]);
  const { status, headers } = await ask(0, key.apiKey);
  expect([status, headers.get('ratelimit-reset')]).toEqual([200, '60']);
});

test('failures are limited for each address across processes, and never lock out a valid key', async () => {
  const network = `2001:db8:${issuer.id.slice(0, 4)}:${issuer.id.slice(4, 8)}`;
  const outcomes: string[] = [];
  for (const turn of [1, 2, 3, 4, 5])
    outcomes.push(await outcome(ask(turn, 'wrong', `10.0.0.${turn}, ${network}::${turn}`)));
  expect(outcomes).toEqual([...Array(3).fill('401 unauthenticated'), ...Array(2).fill('429 too-many-failures')]);
  expect(await outcome(ask(0, issuer.apiKey, `${network}::1`))).toBe('200');
  expect(await outcome(ask(0, 'wrong', '192.0.2.1'))).toBe('401 unauthenticated');
});

test('a forwarded address counts as far back as the trusted proxies go', async () => {
  const { key } = await keyFrom(issuer, ['checker'], { cidrs: ['203.0.113.0/24', '2001:db8::/64'] });
  const passes = async (forwardedFor?: string) => (await ask(0, key.apiKey, forwardedFor)).ok;
  for (const right of [
    '203.0.113.7',
    '10.0.0.1, 203.0.113.7:4711, 198.51.100.9',
    '::ffff:203.0.113.7',
    '[2001:db8::7]:1',
  ]) {
    expect([right, await passes(right)]).toEqual([right, true]);
  }
  for (const wrong of [
    undefined,
    '',
    '203.0.113.7, 192.0.2.9',
    '203.0.113.7, unknown',
    '203.0.114.0',
    '198.51.100.9',
  ]) {
    expect([wrong, await passes(wrong)]).toEqual([wrong, false]);
  }
});

test('a revocation and a suspension hold at once on every process', async () => {
  const other = await newIssuer();
  const { id, key } = await keyFrom(other, ['checker']);
  const onBoth = (secret: string) => Promise.all([0, 1].map((turn) => outcome(ask(turn, secret, '192.0.2.77'))));
  expect([await onBoth(key.apiKey), await onBoth(other.apiKey)].flat()).toEqual(Array(4).fill('200'));
  await other.api('DELETE', `/v1/keys/${id}`);
  expect(await onBoth(key.apiKey)).toEqual(Array(2).fill('401 unauthenticated'));
  await administratorOf(other).api('POST', `/v1/issuers/${other.id}/suspend`, REASON);
  expect(await onBoth(other.apiKey)).toEqual(Array(2).fill('403 issuer-suspended'));
});

test('processes that start together record each expired proposal once, and drop the old ones', async () => {
  expect((await issuer.api('GET', '/v1/audit?action=proposal.expired')).items).toHaveLength(2);
  expect((await issuer.api('GET', '/v1/proposals')).items).toMatchObject([{ status: 'expired' }]);
});

test('settings that would be unsafe stop the start', () => {
  const read = () =>
    readSettings({
      DATABASE_URL: 'postgres://localhost/gatehouse',
      GATEHOUSE_TRUSTED_PROXIES: '10.0.0.0/8,*',
      GATEHOUSE_OIDC_PROVIDER: 'http://login.example.com',
      GATEHOUSE_OIDC_AUDIENCE: 'same',
      GATEHOUSE_OIDC_CLIENT_ID: 'same',
    });
  expect(read).toThrow(/^GATEHOUSE_TRUSTED_PROXIES item 2 .*\nGATEHOUSE_OIDC_PROVIDER .*\nGATEHOUSE_OIDC_AUDIENCE .*$/);
});
