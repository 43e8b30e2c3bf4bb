import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';

const KYC = KYC_ONLY.eligibility[0].require[0];
const ELIGIBILITY = [{ name: 'kyc', require: [KYC, { module: 'country', params: { deny: ['KP'] } }] }];
const HOLDINGS = { alice: 600, bob: 200, carol: 150, dave: 50 };

let issuer: Issuer;
let token: TestToken;
const wallets: Record<string, string> = {};

const secondsOf = (time: string) => Math.floor(Date.parse(time) / 1000);
const timeOf = (seconds: number) => new Date(seconds * 1000).toISOString().replace('.000', '');
const list = (query = '') => issuer.api('GET', `${token.path}/violations${query}`);
const patch = (ref: string, facts: object) => issuer.api('PATCH', `/v1/investors/${ref}`, facts);
const now = async () => secondsOf((await issuer.api('GET', `${token.path}/eligibility/${wallets.alice}`)).at);
const activate = (rules: object[]) => issuer.activate(token, { eligibility: ELIGIBILITY, rules });
const lastAudited = async (action: string) =>
  timeOf(secondsOf((await issuer.api('GET', `/v1/audit?action=${action}`)).items[0].at));

/** As if nobody had looked for violations until now. */
async function forgetScans() {
  await issuer.sandbox.sql(
    `with own as (select id from token where issuer_id = $1), scans as (delete from violation_scan where token_id in (table own))
     delete from violation where token_id in (table own)`,
    [issuer.id],
  );
}

beforeAll(async () => {
  issuer = await newIssuer();
  const second = randomAddress();
  for (const ref of Object.keys(HOLDINGS)) {
    wallets[ref] = await issuer.addInvestor(ref, {
      country: ref === 'alice' ? 'US' : 'DE',
      ...(ref === 'bob' && { wallets: [randomAddress(), second] }),
    });
  }
  await issuer.addInvestor('holds-nothing', { kycLevel: 0 });
  token = await issuer.createToken();
  await activate([]);
  for (const [ref, holding] of Object.entries(HOLDINGS)) {
    for (const to of ref === 'bob' ? [wallets.bob, second] : [wallets[ref]]) {
      await issuer.api('POST', `${token.path}/mints`, { to, amount: String(ref === 'bob' ? holding / 2 : holding) });
    }
  }
  await issuer.settle();
});

test('holders who meet the policy, exactly at its caps, are not listed', async () => {
  await activate([
    { module: 'max-balance', params: { max: '600' } },
    { module: 'max-ownership', params: { percent: '60' } },
    { module: 'max-holders', params: { max: 4 } },
    { module: 'supply-cap', params: { max: '1000' } },
  ]);
  expect(await list()).toEqual({ items: [], nextCursor: null, total: 0 });
});

test('each breach dates from its own cause, however late it is looked for', async () => {
  await patch('carol', { country: 'KP' });
  const moved = await lastAudited('investor.updated');
  await issuer.api('POST', '/v1/investors/dave/block', { reason: 'test' });
  const blocked = await lastAudited('investor.blocked');
  const expiry = (await now()) + 2;
  await patch('dave', { kycExpiresAt: timeOf(expiry) });
  expect((await list('?code=blocked')).items).toMatchObject([{ ref: 'dave' }]);
  await until('the expiry to have passed', async () => (await now()) > expiry);
  await patch('carol', { accredited: true });
  await patch('dave', { name: 'Dave' });

  const seen = await list();
  expect(seen.items).toEqual([
    {
      kind: 'holder',
      ref: 'carol',
      balance: '150',
      since: moved,
      reasons: [
        {
          code: 'not-eligible',
          wallet: wallets.carol,
          message: 'It is not eligible: for "kyc", its country, KP, is denied.',
          since: moved,
          sinceExact: true,
        },
      ],
    },
    expect.objectContaining({ ref: 'dave', since: blocked }),
  ]);
  expect(seen.items[1].reasons).toMatchObject([
    { code: 'blocked', since: blocked, sinceExact: true },
    { code: 'not-eligible', since: timeOf(expiry), sinceExact: true },
  ]);
  await forgetScans();
  expect(await list()).toEqual(seen);

  await patch('carol', { country: 'DE' });
  await patch('dave', { kycExpiresAt: '2099-01-01' });
  await issuer.api('POST', '/v1/investors/dave/unblock', { reason: 'test' });
  expect((await list()).items).toEqual([]);
});

test('a tighter policy lists holders and groups past its caps, by pages and in an export', async () => {
  await activate([
    { module: 'max-balance', params: { max: '199' }, exempt: ['alice'] },
    {
      id: 'us-only',
      module: 'max-balance',
      params: { max: '100' },
      when: { receiver: [{ module: 'country', params: { allow: ['US'] } }] },
    },
    { module: 'max-holders', params: { max: 2, perCountry: true } },
    {
      module: 'group-ownership',
      params: { among: [{ module: 'country', params: { allow: ['US'] } }], percent: '59.9' },
    },
    { module: 'supply-cap', params: { max: '999' } },
  ]);
  const first = await list('?limit=3');
  const items = [...first.items, ...(await list(`?cursor=${first.nextCursor}`)).items];
  expect(first.total).toBe(5);
  expect(items.map(({ ref, reasons }) => [ref, ...reasons.map(({ rule, message }) => `${rule}: ${message}`)])).toEqual([
    [null, 'group-ownership: The holders who are in US hold 600 of a supply of 1000, and the cap is 59.9%, or 599.'],
    [null, 'max-holders: The token has 3 holders (country DE), and the cap is 2.'],
    [null, 'supply-cap: The supply is 1000, and the cap is 999.'],
    ['alice', 'us-only: It holds 600, and the cap is 100.'],
    ['bob', 'max-balance: It holds 200, and the cap is 199.'],
  ]);
  const activated = secondsOf(await lastAudited('policy.activated'));
  for (const { since, reasons } of items) {
    expect(Math.abs(secondsOf(since) - activated)).toBeLessThanOrEqual(1);
    expect(reasons[0].sinceExact).toBe(true);
  }

  const headers = { authorization: `Bearer ${issuer.apiKey}` };
  const file = await fetch(`${issuer.sandbox.info.apiUrl}/v1/exports/violations?token=${token.symbol}`, { headers });
  const rows = (await file.text()).trim().split(/\r?\n/);
  expect(rows).toHaveLength(6);
  expect(rows[5]).toBe(`bob,,,200,max-balance,max-balance,,"It holds 200, and the cap is 199.",${items[4].since},true`);
});

test("a burn of someone else's tokens puts a holder over a share", async () => {
  await activate([{ module: 'max-ownership', params: { percent: '60' } }]);
  await issuer.api('POST', `${token.path}/burns`, { from: wallets.dave, amount: '1', reason: 'test' });
  await issuer.settle();
  const [{ time }] = await issuer.sandbox.sql(
    `select time from transfer join token on id = token_id where issuer_id = $1 and kind = 'burn'`,
    [issuer.id],
  );
  const { items } = await list();
  expect(items).toMatchObject([{ ref: 'alice', reasons: [{ code: 'max-ownership', sinceExact: true }] }]);
  expect(Math.abs(secondsOf(items[0].since) - Number(time))).toBeLessThanOrEqual(1);
});

test('what expires soon is listed soonest first, by pages and by kind', async () => {
  const inDays = async (days: number) => timeOf((await now()) + days * 86_400);
  const [soon, later] = [await inDays(1), await inDays(45)];
  await patch('bob', { kycExpiresAt: later });
  await patch('carol', { kycExpiresAt: soon });
  await issuer.api('POST', '/v1/investors/carol/claims', {
    topic: 'qp',
    attester: 'admin',
    token: token.symbol,
    expiresAt: soon,
  });
  const expiries = (query: string) => issuer.api('GET', `/v1/expiries?${query}`);
  const first = await expiries('limit=1');
  expect(first.items).toEqual([{ kind: 'kyc', ref: 'carol', expiresAt: soon, kycLevel: 1 }]);
  expect(await expiries(`cursor=${first.nextCursor}`)).toEqual({
    items: [{ kind: 'claim', ref: 'carol', expiresAt: soon, topic: 'qp', attester: 'admin', token: token.symbol }],
    nextCursor: null,
  });
  expect((await expiries('days=46&kind=kyc')).items.map(({ ref }) => ref)).toEqual(['carol', 'bob']);
});
