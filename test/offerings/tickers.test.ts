import { randomBytes } from 'node:crypto';
import { until } from '../../apps/cli/src/sandbox/wait';
import { outcome } from '../access/people';
import { type Issuer, newIssuer } from '../support/issuer';

const TICKERS = '/v1/ticker-reservations';
const WEEK = 7 * 86_400_000;

let ours: Issuer;
let theirs: Issuer;
let symbol: string;

const fresh = () => `Tk${randomBytes(4).toString('hex')}`;
beforeAll(async () => {
  [ours, theirs] = [await newIssuer(), await newIssuer()];
});
beforeEach(() => {
  symbol = fresh();
});

const reserve = (issuer: Issuer, name = symbol) => outcome(issuer.request('POST', TICKERS, { symbol: name }));
const create = (issuer: Issuer, name = symbol) =>
  outcome(issuer.request('POST', '/v1/tokens', { symbol: name, name: 'A token', decimals: 0 }));
const hand = (issuer: Issuer, issuerId: string) =>
  outcome(issuer.request('POST', `${TICKERS}/${symbol}/transfer`, { issuerId }));
const release = (issuer: Issuer) => outcome(issuer.request('DELETE', `${TICKERS}/${symbol}`));
const lapse = () =>
  ours.sandbox.sql(
    `update ticker_reservation set expires_at = expires_at - interval '7 days' where ticker = upper($1)`,
    [symbol],
  );

test('a reservation keeps a ticker, in any case, for seven days and then for its token', async () => {
  const { reservedAt, expiresAt, ...reservation } = await ours.api('POST', TICKERS, { symbol });
  expect(reservation).toEqual({ symbol, issuerId: ours.id, status: 'reserved' });
  expect(Date.parse(expiresAt) - Date.parse(reservedAt)).toBe(WEEK);
  expect(await reserve(ours)).toBe('409 reservation-exists');
  expect(await reserve(theirs, symbol.toUpperCase())).toBe('409 ticker-reserved');
  expect(await create(theirs, symbol.toLowerCase())).toBe('409 ticker-reserved');
  for (const attempt of [
    outcome(theirs.request('GET', `${TICKERS}/${symbol}`)),
    release(theirs),
    hand(theirs, theirs.id),
  ]) {
    expect(await attempt).toBe('404 ticker-reservation-not-found');
  }

  expect(await create(ours)).toBe('201');
  await lapse();
  expect(await ours.api('GET', `${TICKERS}/${symbol.toLowerCase()}`)).toMatchObject({
    status: 'used',
    expiresAt: null,
  });
  expect(await create(theirs)).toBe('409 ticker-reserved');
  expect([await release(ours), await hand(ours, theirs.id)]).toEqual(['409 ticker-in-use', '409 ticker-in-use']);
});

test('a ticker that has lapsed or was released is free', async () => {
  await reserve(ours);
  await lapse();
  expect((await ours.api('GET', `${TICKERS}?status=lapsed`)).items).toMatchObject([{ symbol }]);
  expect(await hand(ours, theirs.id)).toBe('409 reservation-lapsed');
  expect(await reserve(theirs)).toBe('201');
  expect(await create(ours)).toBe('409 ticker-reserved');
  expect(await release(theirs)).toBe('200');
  expect(await reserve(ours)).toBe('201');
});

test('a reservation is handed over with its expiry, and both logs say so', async () => {
  const { expiresAt } = await ours.api('POST', TICKERS, { symbol });
  for (const id of [ours.id, 'nobody', '00000000-0000-4000-8000-000000000000']) {
    expect(await hand(ours, id)).toBe('400 invalid-input');
  }
  expect(await hand(ours, theirs.id)).toBe('200');
  expect(await theirs.api('GET', `${TICKERS}/${symbol}`)).toMatchObject({ status: 'reserved', expiresAt });
  expect(await create(ours)).toBe('409 ticker-reserved');
  const logged = (issuer: Issuer, action: string) =>
    until(action, async () => (await issuer.api('GET', '/v1/audit')).items.find((entry) => entry.action === action));
  const details = { symbol, from: ours.id, to: theirs.id };
  expect([await logged(ours, 'ticker.transferred'), await logged(theirs, 'ticker.received')]).toMatchObject([
    { details },
    { details },
  ]);
});

test('issuers may share an unreserved symbol, and only its sole user can still reserve it', async () => {
  expect([await create(ours), await create(theirs)]).toEqual(['201', '201']);
  expect(await reserve(ours)).toBe('409 ticker-in-use');

  const sole = fresh();
  await create(ours, sole);
  expect(await reserve(theirs, sole.toUpperCase())).toBe('409 ticker-in-use');
  expect(await ours.api('POST', TICKERS, { symbol: sole })).toMatchObject({ status: 'used' });
});

test('of issuers that race for a ticker, or with a token, exactly one wins', async () => {
  const rivals = [ours, theirs, await newIssuer(), await newIssuer()];
  for (const name of Array.from({ length: 5 }, fresh)) {
    const outcomes = await Promise.all(
      rivals.map((rival, index) => reserve(rival, index % 2 ? name : name.toUpperCase())),
    );
    expect(outcomes.sort()).toEqual(['201', ...Array(3).fill('409 ticker-reserved')]);
  }
  const outcomes = await Promise.all([create(theirs), reserve(ours)]);
  expect([
    ['201', '409 ticker-in-use'],
    ['409 ticker-reserved', '201'],
  ]).toContainEqual(outcomes);
});

test('an issuer has at most 100 that wait, and lists them by ticker', async () => {
  const greedy = await newIssuer();
  const names = Array.from({ length: 100 }, fresh);
  for (const name of names) await greedy.api('POST', TICKERS, { symbol: name });
  expect(await reserve(greedy)).toBe('409 too-many-reservations');
  await reserve(ours);
  expect(await hand(ours, greedy.id)).toBe('409 too-many-reservations');
  const first = await greedy.api('GET', `${TICKERS}?limit=60`);
  const second = await greedy.api('GET', `${TICKERS}?cursor=${first.nextCursor}`);
  expect([...first.items, ...second.items].map((item) => item.symbol)).toEqual(names.sort());
});
