import { faultsOf, Market, outcomeOf, reason } from './market';

let market: Market;
beforeAll(async () => {
  market = await Market.open({ rules: [{ module: 'lockup' }] });
});

const LOCKUP = { amount: '10', start: '2090-01-01T00:00:00Z', duration: 100 };
const add = (ref: string, fields: object = {}) =>
  market.request('POST', `holders/${ref}/lockups`, { ...LOCKUP, ...fields });

test('a lockup is added, struck, changed and removed', async () => {
  const { ann, ben } = market;
  await market.mint(ann, '12');
  const { id, ...created } = await market.write('POST', 'holders/ann/lockups', LOCKUP);
  expect(created).toMatchObject({ ...LOCKUP, step: 100, cliff: 0, locked: '10', pending: true, warnings: [] });
  expect(await market.check(ann, ben, '3')).toMatchObject({ maxAmount: '2', allowedFrom: '2090-01-01T00:01:40Z' });

  await market.write('POST', 'burns', { from: ann, amount: '5', reason });
  const route = `holders/ann/lockups/${id}`;
  expect(await market.api('PUT', route, LOCKUP)).not.toHaveProperty('operation');
  expect(await market.write('PUT', route, { ...LOCKUP, amount: '8', reason })).toMatchObject({
    struck: '3',
    locked: '5',
  });
  expect(await market.walk('holders/ann/lockups')).toMatchObject([{ id, amount: '8', struck: '3', pending: false }]);
  expect(outcomeOf(await market.request('DELETE', `holders/ben/lockups/${id}`))).toBe('404 lockup-not-found');

  await market.write('DELETE', `${route}?reason=released`);
  expect(await market.walk('holders/ann/lockups')).toEqual([]);
  expect(outcomeOf(await market.request('PUT', route, LOCKUP))).toBe('404 lockup-not-found');
  await market.transfer(ann, ben, 700n);
  expect(await market.audited('lockup.created')).toMatchObject([{ ref: 'ann', id, amount: '10' }]);
  expect(await market.audited('lockup.changed')).toMatchObject([
    { id, amount: '8', previous: { amount: '10' }, reason },
  ]);
  expect(await market.audited('lockup.removed')).toMatchObject([{ id, reason: 'released' }]);
});

test('a schedule that means nothing is refused', async () => {
  expect(faultsOf(await add('ann', { amount: '0', cliff: 101 }))).toEqual({
    amount: 'must be above zero',
    cliff: 'must not be longer than the duration, 100',
  });
  const faults = faultsOf(await add('ann', { start: '2090-02-30', duration: 0, step: 1.5, cliff: -1 }));
  expect(Object.keys(faults)).toEqual(['start', 'duration', 'step', 'cliff']);
  expect(outcomeOf(await add('nobody'))).toBe('404 investor-not-found');
});

test('the largest schedule reaches the chain as it was written', async () => {
  const span = 365_250 * 86_400;
  const largest = {
    amount: `${'9'.repeat(46)}.99`,
    start: '9999-12-31T23:59:59Z',
    duration: span,
    step: span,
    cliff: span,
  };
  await market.write('POST', 'holders/cy/lockups', largest);
  expect(await market.walk('holders/cy/lockups')).toMatchObject([{ ...largest, pending: false }]);
});

test('an investor has 32 live lockups, counting those under way and not those that have ended', async () => {
  expect((await add('ben', { start: '2001-01-01' })).body.warnings).toEqual([
    { path: 'start', message: 'the lockup ended at 2001-01-01T00:01:40Z, so it locks nothing' },
  ]);
  const answers = await Promise.all(Array.from({ length: 33 }, () => add('ben')));
  expect(answers.map(outcomeOf).sort()).toEqual([...Array(32).fill('201'), '409 too-many-lockups']);

  const { id } = answers.find(({ ok }) => ok)!.body;
  await market.api('PUT', `holders/ben/lockups/${id}`, { ...LOCKUP, amount: '1' });
  await market.api('DELETE', `holders/ben/lockups/${id}`);
  expect(outcomeOf(await add('ben'))).toBe('201');
  await market.issuer.settle();
  expect((await market.api('GET', 'holders/ben')).locked).toBe('320');
});
