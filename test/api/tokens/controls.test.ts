import { randomAddress } from '../../support/chain';
import { faultsOf, Market, outcomeOf, reason } from './market';

let market: Market;
beforeAll(async () => {
  market = await Market.open();
  await market.mint(market.ann, '10');
});

test('a pause needs a reason, and a second one changes nothing', async () => {
  expect(faultsOf(await market.request('POST', 'pause'))).toEqual({ reason: 'is required' });
  expect(await market.api('POST', 'unpause', { reason })).toEqual({ paused: false });
  expect(await market.write('POST', 'pause', { reason })).toMatchObject({ paused: true, operation: {} });
  expect(await market.api('POST', 'pause', { reason })).toEqual({ paused: true });
  expect((await market.issuer.api('GET', market.token.path)).paused).toBe(true);

  await market.write('POST', 'unpause', { reason: 'over' });
  expect(await market.refusals(market.ann, market.ben, '1')).toEqual([]);
  expect([await market.audited('token.paused'), await market.audited('token.unpaused')]).toEqual([
    [{ reason }],
    [{ reason: 'over' }],
  ]);
});

test('freezes are set, read, listed and lifted', async () => {
  const { ann } = market;
  const stranger = randomAddress();
  const freeze = (wallet: string, amount: string) => market.write('PUT', `freezes/${wallet}`, { amount, reason });
  expect(await freeze(ann.toLowerCase(), '10.01')).toMatchObject({ wallet: ann, amount: '10.01', pending: true });
  expect(await freeze(ann, '10.010')).toEqual({
    wallet: ann,
    ref: 'ann',
    amount: '10.01',
    balance: '10',
    pending: false,
  });
  await freeze(stranger, '1');
  expect((await market.walk('freezes')).map(({ wallet }) => wallet)).toEqual([ann, stranger].sort());

  await freeze(ann, '0');
  expect(await market.walk('freezes')).toEqual([
    { wallet: stranger, ref: null, amount: '1', balance: '0', pending: false },
  ]);
  expect((await market.api('GET', `freezes/${ann}`)).amount).toBe('0');
  expect((await market.audited('freeze.set')).at(-1)).toEqual({ wallet: ann, amount: '0', previous: '10.01', reason });
  expect(faultsOf(await market.request('PUT', `freezes/${ann}`, { amount: '0.001', reason }))).toHaveProperty('amount');
});

test('approvals are set, listed and removed', async () => {
  const { ann, ben, cy } = market;
  const terms = { allowance: '5', expiresAt: '2090-01-01T00:00:00Z' };
  const pairs = [`${ann}/${ben}`, `${ann}/${cy}`, `${ben}/${ann}`].sort();
  for (const pair of pairs) await market.api('PUT', `approvals/${pair}`, terms);
  const listed = async () => (await market.walk('approvals')).map(({ from, to }) => `${from}/${to}`);
  expect(await listed()).toEqual(pairs);
  await market.issuer.settle();
  expect(await listed()).toEqual(pairs);

  const route = `approvals/${ann}/${ben}`;
  expect(await market.api('GET', route)).toEqual({ from: ann, to: ben, ...terms, expired: false, pending: false });
  expect(await market.api('PUT', route, terms)).not.toHaveProperty('operation');
  expect(await market.write('PUT', route, { ...terms, expiresAt: '2001-01-01' })).toMatchObject({
    expired: true,
    warnings: [{ message: expect.stringContaining('no manual-approval rule') }, { path: 'expiresAt' }],
  });
  expect(faultsOf(await market.request('PUT', route, { ...terms, allowance: '0' }))).toHaveProperty('allowance');

  await market.write('DELETE', route);
  expect(outcomeOf(await market.request('DELETE', route))).toBe('404 approval-not-found');
  expect(await listed()).toHaveLength(2);
  expect(await market.audited('approval.set')).toHaveLength(4);
  expect(await market.audited('approval.removed')).toEqual([{ from: ann, to: ben, unused: '5' }]);
});
