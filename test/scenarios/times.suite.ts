import { DAY, stage } from './stage';
import { AMERICAN, KYC, NOT_AMERICAN, THREE, TWO_WALLETS, option, use } from './terms';

const FLOWBACK = { when: { sender: [NOT_AMERICAN], receiver: [AMERICAN] } };

test('a lockup releases step by step, whichever wallet holds the tokens', async () => {
  const s = await stage({ investors: { ann: TWO_WALLETS, ben: {} } });
  await s.rules(use('lockup'));
  await s.mint('ann', 9);
  await s.mint('ben', 5);
  await s.lock('ann', 9, { start: s.day(1), duration: 60, step: 20 });
  await s.send('ann', 'ben', 1, 'lockup');
  await s.send('ann', 'ann2', 9);
  await s.send('ann2', 'ben', 1, 'lockup');
  await s.travelTo(1, 19);
  await s.send('ann2', 'ben', 1, 'lockup');
  await s.travelTo(1, 20);
  await s.send('ann2', 'ben', 4, 'lockup');
  await s.send('ann2', 'ben', 2);
  await s.travelTo(1, 40);
  await s.send('ben', 'ann2', 5);
  await s.send('ann2', 'ben', 10, 'lockup');
  await s.send('ann2', 'ben', 9);
  await s.travelTo(1, 60);
  await s.send('ann2', 'ben', 3);
  expect(await s.holdings()).toEqual({ ben: '14' });
});

test('nothing is released before the cliff, nor a last short step before the end', async () => {
  const s = await stage(THREE);
  await s.rules(use('lockup'));
  await s.mint('ann', 100);
  await s.lock('ann', 100, { duration: 10 * DAY, step: 4 * DAY, cliff: 5 * DAY });
  await s.travelTo(4);
  await s.send('ann', 'ben', 1, 'lockup', { allowedFrom: s.day(5) });
  await s.travelTo(8);
  await s.send('ann', 'ben', 81, 'lockup', { maxAmount: '80', allowedFrom: s.day(10) });
});

test('holder dates delay sending and receiving, and no mint', async () => {
  const s = await stage(THREE);
  await s.rules(use('holder-dates'));
  await s.dates('ann', { canSendAfter: s.day(5) });
  await s.dates('ben', { canReceiveAfter: s.day(8) });
  await s.mint('ann', 10);
  await s.mint('ben', 10);
  await s.send('ann', 'cy', 1, 'holder-dates');
  await s.send('ben', 'ann', 1);
  await s.travelTo(5);
  await s.send('ann', 'cy', 1);
  await s.send('ann', 'ben', 1, 'holder-dates');
  await s.travelTo(8);
  await s.send('ann', 'ben', 1);
});

test('every mint starts its own holding period, and a purchase none', async () => {
  const s = await stage(THREE);
  await s.rules(use('holding-period', { terms: [{ seconds: 30 * DAY }] }));
  await s.mint('ann', 100);
  await s.travelTo(10);
  await s.mint('ann', 50);
  await s.send('ann', 'ben', 101, 'holding-period', { maxAmount: '0', allowedFrom: s.day(40) });
  await s.travelTo(30);
  await s.send('ann', 'ben', 101, 'holding-period');
  await s.send('ann', 'ben', 100);
  await s.send('ben', 'cy', 100);
  await s.send('cy', 'ann', 10);
  await s.send('ann', 'ben', 11, 'holding-period');
  await s.send('ann', 'ben', 10);
});

test('a blackout recurs, and a lock that ends inside one lasts until it is over', async () => {
  const s = await stage(THREE);
  await s.rules(use('blackout', { start: s.day(2), end: s.day(4), every: 8 * DAY }), use('lockup'));
  await s.mint('ann', 10);
  await s.mint('ben', 10);
  await s.lock('ann', 10, { duration: 11 * DAY });
  await s.send('ann', 'cy', 1, 'lockup', { allowedFrom: s.day(12) });
  await s.travelTo(2);
  await s.send('ben', 'cy', 1, 'blackout', { allowedFrom: s.day(4) });
  await s.mint('cy', 1);
  await s.travelTo(4);
  await s.send('ben', 'cy', 1);
  await s.travelTo(10);
  await s.send('ben', 'cy', 1, 'blackout');
});

test('tokens cannot flow back to the US before the date', async () => {
  const s = await stage({ investors: { ann: {}, ben: { country: 'US' }, cy: {} } });
  await s.rules(use('deny', { until: s.day(40) }, FLOWBACK));
  await s.mint('ann', 10);
  await s.mint('ben', 10);
  await s.send('ann', 'ben', 1, 'deny', { allowedFrom: s.day(40) });
  await s.send('ben', 'ann', 1);
  await s.send('ann', 'cy', 1);
  await s.travelTo(40);
  await s.send('ann', 'ben', 1);
});

test('a wallet of no known country cannot serve as a detour for flowback', async () => {
  const s = await stage({ investors: { ann: {}, ben: { country: 'US' } } });
  const outside = option('verified elsewhere', use('sbt', { contract: await s.deploy('badge') }));
  await s.policy({ eligibility: [option('kyc', KYC), outside], rules: [use('deny', {}, FLOWBACK)] });
  await s.attest('badge', 'nobody');
  await s.mint('ann', 10);
  await s.mint('nobody', 10);
  await s.send('ann', 'nobody', 1, 'deny');
  await s.send('nobody', 'ben', 1, 'deny');
  await s.send('nobody', 'ann', 1);
});
