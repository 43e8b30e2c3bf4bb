import { DAY, stage } from './stage';
import { THREE, TWO_WALLETS, use } from './terms';

test('a block covers all wallets of an investor, as sender, receiver and spender', async () => {
  const s = await stage({ investors: { ann: TWO_WALLETS, ben: {}, cy: {} } });
  await s.rules();
  await s.mint('ann2', 100);
  await s.mint('ben', 100);
  await s.block('ann');
  await s.send('ann2', 'ben', 1, 'blocked');
  await s.send('ben', 'ann', 1, 'blocked');
  await s.mint('ann', 1, 'blocked');
  await s.spend('ann', 'ben', 'cy', 1, 'blocked');
  await s.unblock('ann');
  await s.send('ann2', 'ben', 1);
  await s.spend('ann', 'ben', 'cy', 1);
});

test('during a pause only burns and forced transfers go through', async () => {
  const s = await stage({ investors: { ann: {}, ben: {}, cy: { kycLevel: 0 } } });
  await s.rules();
  await s.mint('ann', 100);
  await s.pause();
  await s.send('ann', 'ben', 1, 'paused');
  await s.mint('ann', 1, 'paused');
  await s.block('ann');
  await s.force('ann', 'cy', 1, 'not-eligible');
  await s.force('ann', 'ben', 90);
  await s.burn('ann', 11, 'insufficient-balance');
  await s.burn('ann', 10);
  await s.unpause();
  await s.mint('ben', 1);
  expect(await s.holdings()).toEqual({ ben: '91' });
});

test('more than the balance can be frozen, and force takes the free tokens first', async () => {
  const s = await stage({ investors: { ann: TWO_WALLETS, ben: {} } });
  await s.rules();
  await s.mint('ann', 100);
  await s.freeze('ann', 101);
  await s.send('ann', 'ann2', 1, 'frozen', { maxAmount: '0' });
  await s.freeze('ann', 80);
  await s.force('ann', 'ann', 100);
  await s.send('ann', 'ben', 21, 'frozen', { maxAmount: '20' });
  await s.force('ann', 'ben', 50);
  await s.send('ben', 'ann', 10);
  await s.send('ann', 'ben', 11, 'frozen');
  await s.send('ann', 'ben', 10);
});

test('burning locked tokens strikes off their lock', async () => {
  const s = await stage(THREE);
  await s.rules(use('lockup'));
  await s.mint('ann', 100);
  await s.mint('ben', 50);
  await s.lock('ann', 100, { duration: 365 * DAY });
  await s.burn('ann', 100);
  await s.send('ben', 'ann', 50);
  await s.send('ann', 'cy', 50);
});

test('a recovery carries locks, freezes and the seat over, and blocks the lost wallet', async () => {
  const s = await stage(THREE);
  await s.rules(use('lockup'), use('max-holders', { max: 2 }));
  await s.mint('ann', 100);
  await s.mint('ben', 1);
  await s.lock('ann', 100, { duration: 365 * DAY });
  await s.freeze('ann', 30);
  await s.recover('ann', 'ann', 'fresh');
  await s.send('fresh', 'ben', 1, 'lockup');
  await s.mint('cy', 1, 'max-holders');
  expect(await s.holdings()).toEqual({ ann: '100', ben: '1' });
  await s.travelTo(365);
  await s.send('fresh', 'ben', 71, 'frozen');
  await s.send('fresh', 'ben', 70);
  await s.send('ben', 'ann', 1, 'blocked');
});
