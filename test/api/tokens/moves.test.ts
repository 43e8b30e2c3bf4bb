import { codesOf, faultsOf, Market, outcomeOf, reason } from './market';

let market: Market;
beforeAll(async () => {
  market = await Market.open({ rules: [{ module: 'supply-cap', params: { max: '100' } }] });
});

test('a refused move is a 422 with its reasons, and leaves no trace', async () => {
  const { ann, cy } = market;
  const mint = await market.request('POST', 'mints', { to: cy, amount: '100.01' });
  expect([outcomeOf(mint), codesOf(mint.body)]).toEqual(['422 transfer-refused', ['not-eligible', 'supply-cap']]);
  const burn = await market.request('POST', 'burns', { from: ann, amount: '0.01', reason });
  expect([outcomeOf(burn), codesOf(burn.body)]).toEqual(['422 transfer-refused', ['insufficient-balance']]);
  expect(await market.audited('mint.requested')).toEqual([]);
  expect(await market.api('GET', 'sync')).toMatchObject({ inSync: true, pending: 0 });
});

test('a burn and a forced transfer need a reason, and no amount is rounded', async () => {
  const { ann, ben } = market;
  expect(faultsOf(await market.request('POST', 'burns', { from: ann, amount: '1' }))).toEqual({
    reason: 'is required',
  });
  const forced = await market.request('POST', 'forced-transfers', { from: ann, to: ben, amount: '1', reason: ' ' });
  expect(faultsOf(forced)).toEqual({ reason: 'must not be blank' });
  const mint = await market.request('POST', 'mints', { to: ann, amount: '0.001' });
  expect(faultsOf(mint)).toEqual({ amount: 'has 3 decimals, and the token has 2' });
});

test('every move is audited, and listed in the order of the chain', async () => {
  const { ann, ben } = market;
  expect(await market.mint(ann.toLowerCase(), '60.50')).toMatchObject({ to: ann, amount: '60.5' });
  await market.transfer(ann, ben, 50n);
  await market.write('POST', 'forced-transfers', { from: ann, to: ben, amount: '10', reason });
  await market.write('POST', 'burns', { from: ben, amount: '10.5', reason });

  const transfers = await market.walk('transfers');
  expect(transfers).toMatchObject([
    { kind: 'mint', from: null, fromRef: null, to: ann, toRef: 'ann', amount: '60.5' },
    { kind: 'transfer', from: ann, fromRef: 'ann', to: ben, toRef: 'ben', amount: '0.5' },
    { kind: 'forced', from: ann, to: ben, amount: '10' },
    { kind: 'burn', from: ben, to: null, amount: '10.5' },
  ]);
  expect(await market.walk('transfers?order=desc')).toEqual(transfers.toReversed());
  expect(await market.audited('mint.requested')).toEqual([{ to: ann, amount: '60.5' }]);
  expect(await market.audited('forced-transfer.requested')).toEqual([{ from: ann, to: ben, amount: '10', reason }]);
  expect(await market.audited('burn.requested')).toEqual([{ from: ben, amount: '10.5', reason }]);
});

test('a mint that is sent twice under one Idempotency-Key mints once', async () => {
  const own = await Market.open();
  const mint = () =>
    own.issuer.api(
      'POST',
      `${own.token.path}/mints`,
      { to: own.ann, amount: '3' },
      { headers: { 'idempotency-key': 'k' } },
    );
  expect((await mint()).operation.id).toBe((await mint()).operation.id);
  await own.issuer.settle();
  expect(await own.walk('holders')).toEqual([{ ref: 'ann', balance: '3' }]);
});

test.each(['transfers', 'holders', 'freezes', 'approvals', 'policies', 'holders/ann/lockups'])(
  'the list of %s refuses a cursor that is not its own',
  async (list) => {
    const cursor = Buffer.from('x\0').toString('base64url');
    const answer = await market.request('GET', `${list}?cursor=${cursor}`);
    expect(faultsOf(answer)).toEqual({ cursor: 'is not a nextCursor of this list' });
  },
);
