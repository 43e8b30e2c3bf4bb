import { faultsOf, Market, outcomeOf, reason } from '../api/tokens/market';
import { rule } from '../modules/book';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { KYC_ONLY } from '../support/issuer';
import { endOfSecond } from './times';

const replacement = randomAddress();
let market: Market;
/** The end of each of three acts: its time, its last block, and what the API said of ann then. */
const acts: { at: string; block: number; ann: Json }[] = [];

const investor = (ref: string, query = '') => market.issuer.request('GET', `/v1/investors/${ref}${query}`);

async function endAct() {
  await market.issuer.settle();
  const { block } = (await market.walk('transfers')).at(-1);
  acts.push({ block, ann: (await investor('ann')).body, at: await endOfSecond() });
}

beforeAll(async () => {
  market = await Market.open();
  const { issuer, ann, ben } = market;
  const post = (path: string, body: object) => issuer.api('POST', `/v1/${path}`, body);
  const claim = { topic: 'kyb', attester: 'bank' };
  await issuer.api('PUT', '/v1/allowlists/staff', {});
  await issuer.api('PATCH', '/v1/investors/ann', { name: 'Ann Early' });
  await post('investors/ann/claims', claim);
  await market.mint(ann, '100');
  await market.transfer(ann, ben, 4050n);
  await endAct();

  await issuer.activate(market.token, { ...KYC_ONLY, rules: [rule('lockup')] });
  await market.transfer(ben, ann, 4050n);
  await issuer.api('PATCH', '/v1/investors/ann', { name: 'Ann Late', country: 'FR', accredited: true });
  await post('allowlists/staff/add', { refs: ['ann'], reasonCode: 'hired' });
  const { id } = await post('investors/ann/claims', { ...claim, expiresAt: '2050-01-01' });
  await post(`investors/ben/wallets/${ben}/unlink`, { reason });
  await endAct();

  await issuer.addInvestor('dan', { wallets: [ben] });
  await market.write('POST', 'policies/1/activate');
  await market.transfer(ann, ben, 100n);
  await post('investors/ann/recoveries', { lost: ann, replacement, reason });
  await post(`investors/ann/claims/${id}/revoke`, { reason });
  await post('investors/ann/block', { reason });
  await endAct();
});

test('the register is as it was, with each wallet under the investor whose it was', async () => {
  const registers = [{ ann: '59.5', ben: '40.5' }, { ann: '100' }, { ann: '99', dan: '1' }].map((held) =>
    Object.entries(held).map(([ref, balance]) => ({ ref, balance })),
  );
  for (const [index, { at, block }] of acts.entries()) {
    expect(await market.api('GET', `holders?at=${at}`)).toEqual({
      items: registers[index],
      nextCursor: null,
      asOf: { at, block: null },
    });
    expect(await market.walk(`holders?block=${block}`)).toEqual(registers[index]);
  }
  expect(await market.walk(`holders?block=${acts[0]!.block - 1}`)).toEqual([{ ref: 'ann', balance: '100' }]);
  expect(await market.walk('holders?at=2020-01-01')).toEqual([]);
});

test('its export has the owners and the facts of that time too', async () => {
  const file = await market.issuer.api('GET', `/v1/exports/register?token=${market.token.symbol}&at=${acts[0]!.at}`);
  expect(file.trim().split(/\r?\n/).slice(1)).toEqual([
    `ann,Ann Late,DE,false,${market.ann},59.5`,
    `ben,,DE,false,${market.ben},40.5`,
  ]);
});

test('the active policy and the transfers say which version applied', async () => {
  const active = (query: string) => market.api('GET', `policies/active?${query}`);
  for (const [index, { at, block }] of acts.entries()) {
    const version = [1, 2, 1][index];
    expect([(await active(`at=${at}`)).version, (await active(`block=${block}`)).version]).toEqual([version, version]);
  }
  const { inForceSince, policy } = await active(`at=${acts[1]!.at}`);
  expect(policy.rules).toEqual([rule('lockup')]);
  expect((await active(`block=${inForceSince.block}`)).version).toBe(2);
  expect((await active(`block=${inForceSince.block - 1}`)).version).toBe(1);
  expect(outcomeOf(await market.request('GET', 'policies/active?block=0'))).toBe('404 policy-not-found');

  const judged = async (query: string) =>
    (await market.walk(`transfers${query}`)).map((it) => `${it.kind} ${it.policyVersion}`);
  expect(await judged('')).toEqual(['mint 1', 'transfer 1', 'transfer 2', 'transfer 1', 'recovery 1']);
  expect(await judged(`?at=${acts[1]!.at}&order=desc`)).toEqual(['transfer 2', 'transfer 1', 'mint 1']);
  expect(await judged(`?block=${acts[0]!.block}`)).toEqual(['mint 1', 'transfer 1']);
});

test("an investor is as the API gave it then, with today's name", async () => {
  const expiries = [[null], ['2050-01-01T00:00:00Z'], []];
  for (const [index, { at, ann }] of acts.entries()) {
    const { body, headers } = await investor('ann', `?at=${at}`);
    expect(body).toEqual({
      ...ann,
      name: 'Ann Late',
      updatedAt: expect.any(String),
      claims: expiries[index]!.map((expiresAt) => ({ topic: 'kyb', attester: 'bank', token: null, expiresAt })),
      asOf: { at, block: null },
    });
    expect(headers.get('etag')).toBeNull();
  }
  expect(acts.map(({ ann }) => `${ann.country} ${ann.lists} ${ann.blocked}`)).toEqual([
    'DE  false',
    'FR staff false',
    'FR staff true',
  ]);
  expect((await investor('ben', `?block=${acts[0]!.block}`)).body.wallets).toEqual([market.ben]);
  expect((await investor('ben', `?at=${acts[1]!.at}`)).body.wallets).toEqual([]);
  expect(outcomeOf(await investor('dan', `?at=${acts[1]!.at}`))).toBe('404 investor-not-found');
});

test('history holds no name, and nothing for an investor who never changed', async () => {
  const rows = await market.issuer.sandbox.sql(
    `select ref, row_to_json(investor_history)::text as kept
     from investor_history join investor on id = investor_id where issuer_id = $1`,
    [market.issuer.id],
  );
  expect(rows.map(({ ref }: Json) => ref)).toEqual(['ann', 'ann', 'ann']);
  expect(rows.map(({ kept }: Json) => kept).join()).not.toMatch(/Early|Late/);
});

test.each(['holders', 'transfers', 'policies/active'])('%s refuses what is no past moment', async (route) => {
  const faults = async (query: string) => faultsOf(await market.request('GET', `${route}?${query}`));
  expect(await faults('at=2020-01-01&block=1')).toEqual({ block: 'must be left out when at is given' });
  expect(await faults('at=2999-01-01')).toEqual({ at: expect.stringContaining('must not be in the future') });
  expect(await faults('block=9007199254740991')).toEqual({ block: expect.stringContaining('the indexed block') });
});
