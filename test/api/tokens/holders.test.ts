import { randomAddress } from '../../support/chain';
import type { Json } from '../../support/client';
import { KYC_ONLY, newIssuer } from '../../support/issuer';
import { Market, outcomeOf, reason } from './market';

test('holders are listed once each, by ref, and wallets of nobody after them', async () => {
  const market = await Market.open();
  const { issuer, token, ann, ben } = market;
  const anyone = randomAddress();
  await issuer.sandbox.rpc('anvil_setCode', anyone, '0x60015f5260205ff3');
  await issuer.activate(token, {
    eligibility: [{ name: 'anyone', require: [{ module: 'sbt', params: { contract: anyone } }] }],
  });
  const wallets = [randomAddress(), randomAddress()];
  await issuer.addInvestor('Zoë', { wallets });
  const strangers = [randomAddress(), randomAddress()].sort();
  for (const to of [ann, ben, ...wallets, ...strangers]) await market.api('POST', 'mints', { to, amount: '1.25' });
  await issuer.settle();
  await market.write('POST', 'burns', { from: ben, amount: '1.25', reason });

  const holders = [
    { ref: 'Zoë', balance: '2.5' },
    { ref: 'ann', balance: '1.25' },
    ...strangers.map((wallet) => ({ ref: null, wallet, balance: '1.25' })),
  ];
  expect(await market.walk('holders')).toEqual(holders);
  expect(await market.api('GET', 'holders?limit=4')).toEqual({ items: holders, nextCursor: null });
});

test.each([
  ['spread over the register', 2],
  ['after many who hold nothing', 2202],
])('more holders than are sorted for each page, %s, are listed the same way', async (_, first) => {
  const last = first + 4200;
  const issuer = await newIssuer();
  // Only rows, on a network that no worker follows: minting to thousands would take the chain too long.
  await issuer.sandbox.sql(
    `with home as (insert into registry (issuer_id, network) values ($1, 'unfollowed') returning *),
     big as (
       insert into token (issuer_id, registry_id, network, symbol, name, decimals)
       select issuer_id, id, network, 'BIG', 'Big', 0 from home returning id),
     people as (
       insert into investor (issuer_id, ref) select $1, to_char(n, 'FM0000') from generate_series(1, $3::integer - 2) n returning *),
     wallets as (
       insert into wallet (issuer_id, investor_id, address) select $1, id, '0x' || lpad(ref, 40, '0') from people)
     insert into balance select id, '0x' || lpad(n::text, 40, '0'), n from big, generate_series($2::integer, $3, 2) n`,
    [issuer.id, first, last],
  );
  const holders: Json[] = [];
  for (let cursor = ''; cursor !== '&cursor=null';) {
    const page = await issuer.api('GET', `/v1/tokens/BIG/holders?limit=700${cursor}`);
    holders.push(...page.items);
    cursor = `&cursor=${page.nextCursor}`;
  }
  expect(holders.map(({ balance }) => Number(balance))).toEqual(Array.from({ length: 2101 }, (_, n) => 2 * n + first));
  expect(holders.slice(-2).map(({ ref }) => ref)).toEqual([`${last - 2}`, null]);
});

describe('one holder', () => {
  let market: Market;
  beforeAll(async () => {
    const rules = [{ module: 'holder-dates' }, { module: 'holding-period', params: { terms: [{ seconds: 86_400 }] } }];
    market = await Market.open({ rules });
  });

  test('has wallets, a frozen and a locked amount, and lots', async () => {
    const { ann } = market;
    await market.api('PUT', `freezes/${ann}`, { amount: '3', reason });
    await market.api('POST', 'holders/ann/lockups', { amount: '20', start: '2090-01-01', duration: 60 });
    await market.mint(ann, '10');
    const [{ at }] = await market.walk('transfers');
    expect(await market.api('GET', 'holders/ann')).toEqual({
      ref: 'ann',
      balance: '10',
      frozen: '3',
      locked: '20',
      canSendAfter: null,
      canReceiveAfter: null,
      canBuyFromOffering: true,
      wallets: [{ address: ann, balance: '10', frozen: '3', lost: false }],
      lots: [{ release: new Date(Date.parse(at) + 86_400_000).toISOString().replace('.000', ''), amount: '10' }],
    });
    expect(outcomeOf(await market.request('GET', 'holders/nobody'))).toBe('404 investor-not-found');
  });

  test('has dates that PUT replaces and PATCH amends', async () => {
    const dates = { canSendAfter: '2090-01-01T00:00:00Z', canReceiveAfter: '9999-12-31T23:59:59Z' };
    expect(await market.api('PUT', 'holders/ben', dates)).toMatchObject({ ...dates, warnings: [], operation: {} });
    expect(await market.api('PUT', 'holders/ben', dates)).not.toHaveProperty('operation');

    const amended = await market.api('PATCH', 'holders/ben', { canBuyFromOffering: false });
    expect(amended).toMatchObject({ ...dates, canBuyFromOffering: false });
    expect(amended).not.toHaveProperty('operation');
    expect(await market.api('PATCH', 'holders/ben', { canReceiveAfter: null })).toMatchObject({
      ...dates,
      canReceiveAfter: null,
    });
    expect(await market.write('PUT', 'holders/ben', {})).toMatchObject({
      canSendAfter: null,
      canBuyFromOffering: true,
    });
    expect(await market.audited('holder.terms-set')).toHaveLength(4);
  });

  test('is warned of dates that no rule reads', async () => {
    await market.issuer.activate(market.token, KYC_ONLY);
    const { warnings } = await market.api('PUT', 'holders/ben', { canSendAfter: '2090-01-01' });
    expect(warnings).toEqual([{ path: '', message: expect.stringContaining('no holder-dates rule') }]);
  });
});
