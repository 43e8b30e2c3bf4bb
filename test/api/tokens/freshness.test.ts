// An API process keeps the parties of earlier checks. Each test has a second one learn them, then changes something
// through the first, or behind both, and asks the second again at once.
import pg from 'pg';
import { ApiClient } from '../../../apps/cli/src/api-client';
import { until } from '../../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../../support/chain';
import type { Json } from '../../support/client';
import { KYC_ONLY } from '../../support/issuer';
import { sharedSandbox } from '../../support/sandbox';
import { codesOf, Market, outcomeOf, reason } from './market';
import { startOtherApi } from './other-api';

let other: Awaited<ReturnType<typeof startOtherApi>>;

beforeAll(async () => {
  other = await startOtherApi(await sharedSandbox(), {});
});
afterAll(() => other.stop());

const connect = (key: string) => new ApiClient(other.url, key);

function asker({ issuer, token }: Market) {
  return (from: string, to: string, amount = '1') =>
    connect(issuer.apiKey).api<Json>('POST', `${token.path}/checks`, { from, to, amount });
}

test('every kind of write shows in the next check of another process', async () => {
  const market = await Market.open();
  const { issuer, token, ann, ben } = market;
  const claimed = { module: 'claim', params: { topic: 'barred', attesters: ['desk'], absent: true } };
  const unlisted = { module: 'allowlist', params: { list: 'watch', absent: true } };
  await issuer.activate(token, {
    eligibility: [{ require: [...KYC_ONLY.eligibility[0]!.require, claimed, unlisted] }],
    rules: [
      { module: 'holder-dates' },
      { module: 'lockup' },
      { module: 'manual-approval', params: { mode: 'waiver' } },
      { module: 'volume-limit', params: { max: '60' } },
      { module: 'max-balance', params: { max: '100' } },
    ],
  });
  await market.mint(ann, '100');
  const check = asker(market);
  const lockup = { amount: '30', start: '2039-01-01', duration: 60 };
  const approval = { allowance: '7', expiresAt: '2039-01-01' };
  const second = randomAddress();
  const post = (path: string, body: object = { reason }) => issuer.api('POST', path, body);
  const patch = (facts: object) => issuer.api('PATCH', '/v1/investors/ben', facts);

  const steps: [string, () => Promise<unknown>, string][] = [
    ['nothing', async () => undefined, '60'],
    ['a lower level', () => patch({ kycLevel: 0 }), '0'],
    ['an approval', () => market.api('PUT', `approvals/${ann}/${ben}`, approval), '7'],
    ['a higher level', () => patch({ kycLevel: 1 }), '60'],
    ['a listing', () => post('/v1/allowlists/watch/add', { refs: ['ben'], reasonCode: 'x' }), '7'],
    ['a delisting', () => post('/v1/allowlists/watch/remove', { refs: ['ben'], reasonCode: 'x' }), '60'],
    ["a wallet's block", () => post(`/v1/wallets/${ben}/block`), '0'],
    ['its lifting', () => post(`/v1/wallets/${ben}/unblock`), '60'],
    ['a holder date', () => market.api('PUT', 'holders/ben', { canReceiveAfter: '2039-01-01' }), '0'],
    ['an earlier one', () => market.api('PUT', 'holders/ben', { canReceiveAfter: '2020-01-01' }), '60'],
    ['a pause', () => market.api('POST', 'pause', { reason }), '0'],
    ['its end', () => market.api('POST', 'unpause', { reason }), '60'],
    ['a new wallet', () => patch({ wallets: [ben, second] }), '60'],
    ['a mint to that other wallet', () => market.mint(second, '45'), '55'],
    ['a transfer on chain', () => market.transfer(ann, second, 1000n), '45'],
    ['a freeze', () => market.api('PUT', `freezes/${ann}`, { amount: '50', reason }), '40'],
    ['a lockup', () => market.api('POST', 'holders/ann/lockups', { ...lockup, amount: '70' }), '20'],
    ['a claim', () => post('/v1/investors/ben/claims', { topic: 'barred', attester: 'desk' }), '7'],
    [
      'a recovery',
      () => post('/v1/investors/ben/recoveries', { lost: ben, replacement: randomAddress(), reason }),
      '0',
    ],
  ];
  for (const [what, write, maxAmount] of steps) {
    await write();
    expect([what, (await check(ann, ben)).maxAmount]).toEqual([what, maxAmount]);
  }
});

test('a revoked key is refused by another process at once, while that one is busy with it', async () => {
  const { issuer, token, ann, ben } = await Market.open();
  const { id, apiKey } = await issuer.api('POST', '/v1/keys', { name: 'venue', roles: ['checker'] });
  const check = () => connect(apiKey).request('POST', `${token.path}/checks`, { from: ann, to: ben, amount: '0' });
  let revoked = false;
  const afterwards = async () => {
    while (!revoked) await check();
    return outcomeOf(await check());
  };
  expect((await check()).status).toBe(200);
  const askers = Array.from({ length: 8 }, afterwards);
  await issuer.api('DELETE', `/v1/keys/${id}`);
  revoked = true;
  expect(new Set(await Promise.all(askers))).toEqual(new Set(['401 unauthenticated']));
});

describe('with a cap on holders in Germany', () => {
  const among = [{ module: 'country', params: { allow: ['DE'] } }];
  let market: Market;
  let check: ReturnType<typeof asker>;
  let dee: string;
  const germans = async () => /\d+(?= holder)/.exec((await check(market.ann, dee)).reasons[0].message)?.[0];
  const censusRows = (condition: string) =>
    market.issuer.sandbox.sql(`select from census join token on id = token_id where symbol = $1 and ${condition}`, [
      market.token.symbol,
    ]);
  const stored = (holders: number) =>
    until(
      'the census',
      async () => (await censusRows(`groups @> '[{"country": "DE", "holders": ${holders}}]'`)).length > 0,
    );

  beforeAll(async () => {
    market = await Market.open();
    dee = await market.issuer.addInvestor('dee');
    await market.mint(market.ann, '100');
    await market.mint(market.ben, '1');
    await market.issuer.activate(market.token, {
      ...KYC_ONLY,
      rules: [{ module: 'max-holders', params: { max: 1, among } }],
    });
    check = asker(market);
  });

  test('the count follows facts, links and balances, before and after the worker has stored it', async () => {
    const { issuer, ann, ben } = market;
    expect(await germans()).toBe('3');
    await stored(2);
    await issuer.api('PATCH', '/v1/investors/ben', { country: 'FR' });
    expect(await germans()).toBe('2');
    await stored(1);
    await issuer.api('PATCH', '/v1/investors/ben', { country: 'DE' });
    expect(await germans()).toBe('3');
    await market.write('POST', 'forced-transfers', { from: ben, to: ann, amount: '1', reason });
    expect(await germans()).toBe('2');
    await market.write('POST', 'forced-transfers', { from: ann, to: ben, amount: '1', reason });
    expect(await germans()).toBe('3');
    await stored(2);
  });

  test('a transaction that began before a check and commits after it is not missed', async () => {
    const slow = new pg.Client(market.issuer.sandbox.info.databaseUrl);
    await slow.connect();
    try {
      await slow.query('begin');
      await slow.query(`update investor set country = 'FR', blocked = true where issuer_id = $1 and ref = 'ben'`, [
        market.issuer.id,
      ]);
      await market.issuer.addInvestor('later');
      expect([await germans(), codesOf(await check(market.ann, market.ben))]).toEqual(['3', []]);
      await slow.query('commit');
    } finally {
      await slow.end();
    }
    expect([await germans(), codesOf(await check(market.ann, market.ben))]).toEqual(['2', ['blocked']]);
  });

  test('a write too large for the journal, and one that the journal has lost, are not missed', async () => {
    const { sandbox, id } = market.issuer;
    const setBen = (country: string) => `update investor set country = '${country}' where issuer_id = '${id}'`;
    await sandbox.sql(`insert into investor (issuer_id, ref) select $1, 'n' || n from generate_series(1, 2001) n`, [
      id,
    ]);
    expect(await germans()).toBe('2');
    await sandbox.sql(setBen('DE'));
    expect(await germans()).toBe('3');
    await stored(2);

    // As a crash of the database leaves it.
    await sandbox.sql(`${setBen('FR')} and ref = 'ben'; delete from journal; delete from journal_state`);
    expect(await germans()).toBe('2');
    await stored(1);
    await sandbox.sql(`delete from investor where issuer_id = $1 and ref like 'n%'`, [id]);
  });
});
