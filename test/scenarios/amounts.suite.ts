import { DAY, stage } from './stage';
import { RETAIL, THREE, TWO_WALLETS, use } from './terms';

test('transfer limits include their ends to the base unit, in transferFrom too', async () => {
  const s = await stage({ ...THREE, decimals: 18 });
  await s.rules(use('transfer-limits', { min: '1', max: '2' }));
  await s.mint('ann', 100);
  await s.send('ann', 'ben', '0.999999999999999999', 'transfer-limits');
  await s.send('ann', 'ben', 1);
  await s.send('ann', 'ben', 2);
  await s.send('ann', 'ben', '2.000000000000000001', 'transfer-limits');
  await s.spend('broker', 'ann', 'ben', 3, 'transfer-limits');
  await s.spend('broker', 'ann', 'ben', '1.5');
  expect(await s.holdings()).toEqual({ ann: '95.5', ben: '4.5' });
});

test('a balance cap adds up wallets, including what they held before it', async () => {
  const s = await stage({ investors: { ann: TWO_WALLETS, ben: {}, treasury: {} } });
  await s.rules();
  await s.mint('ann', 50);
  await s.mint('ann2', 30);
  await s.mint('ben', 30);
  await s.rules(use('max-balance', { max: '100' }, { exempt: ['treasury'] }));
  await s.send('ben', 'ann2', 21, 'max-balance', { maxAmount: '20', allowedFrom: null });
  await s.send('ben', 'ann2', 20);
  await s.send('ann', 'ann2', 50);
  await s.mint('treasury', 1000, { maxAmount: null });
  await s.send('treasury', 'ben', 91, 'max-balance');
  await s.mint('ben', 90, { maxAmount: '90' });
});

test('neither party may be left between nothing and the minimum holding', async () => {
  const s = await stage(THREE);
  await s.rules(use('min-holding', { min: '50' }));
  await s.mint('ann', 10, 'min-holding');
  await s.mint('ann', 100);
  await s.mint('ben', 50);
  await s.send('ann', 'ben', 99, 'min-holding', { maxAmount: '100' });
  await s.send('ann', 'cy', 49, 'min-holding');
  await s.send('ann', 'cy', 50);
  await s.send('ann', 'ben', 50);
  expect(await s.holdings()).toEqual({ ben: '100', cy: '50' });
});

test('a share of ownership is exact, and a mint is measured against the new supply', async () => {
  const s = await stage({ investors: { ann: {}, ben: {}, treasury: {} } });
  await s.rules(use('max-ownership', { percent: '9.9' }, { on: ['transfer', 'mint'], exempt: ['treasury'] }));
  await s.mint('ann', 1, 'max-ownership');
  await s.mint('treasury', 1000);
  await s.send('treasury', 'ann', 100, 'max-ownership', { maxAmount: '99' });
  await s.send('treasury', 'ann', 99);
  await s.mint('ben', 110, 'max-ownership', { maxAmount: '109' });
  await s.mint('ben', 109);
});

test('a burn makes room under the supply cap', async () => {
  const s = await stage(THREE);
  await s.rules(use('supply-cap', { max: '100' }));
  await s.mint('ann', 60);
  await s.mint('ben', 40);
  await s.mint('ben', 1, 'supply-cap', { maxAmount: '0' });
  await s.burn('ann', 5);
  await s.mint('cy', 5);
});

test('whole holdings move in whole steps', async () => {
  const s = await stage(THREE);
  await s.rules(use('whole-balance', {}, { exempt: ['ben'] }), use('granularity', { step: '10' }));
  await s.mint('ann', 15, 'granularity');
  await s.mint('ann', 100);
  await s.send('ann', 'ben', 10, 'whole-balance', { maxAmount: '100' });
  await s.send('ann', 'ben', 100);
  await s.send('ben', 'cy', 5, 'granularity');
  await s.send('ben', 'cy', 50);
});

test('three days of volume roll on, over all wallets of the sender', async () => {
  const s = await stage({ investors: { ann: TWO_WALLETS, ben: {} } });
  await s.rules(use('volume-limit', { max: '12', period: DAY, periods: 3 }));
  await s.mint('ann', 50);
  await s.mint('ann2', 50);
  await s.send('ann', 'ben', 13, 'volume-limit', { allowedFrom: null });
  await s.send('ann', 'ben', 5);
  await s.send('ann', 'ann2', 20);
  await s.travelTo(2);
  await s.send('ann2', 'ben', 7);
  await s.send('ann', 'ben', 1, 'volume-limit', { maxAmount: '0', allowedFrom: s.day(3) });
  await s.travelTo(3, -1);
  await s.send('ann', 'ben', 1, 'volume-limit');
  await s.travelTo(3);
  await s.send('ann', 'ben', 6, 'volume-limit', { maxAmount: '5', allowedFrom: s.day(5) });
  await s.send('ann', 'ben', 5);
});

test('used volume outlasts a new version, even one with a lower limit', async () => {
  const s = await stage(THREE);
  await s.rules(use('volume-limit', { max: '100' }));
  await s.mint('ann', 500);
  await s.send('ann', 'ben', 80);
  await s.rules(use('volume-limit', { max: '50' }));
  await s.send('ann', 'ben', 1, 'volume-limit', { maxAmount: '0', allowedFrom: null });
  await s.rules(use('volume-limit', { max: '90' }));
  await s.force('ann', 'cy', 100);
  await s.send('ann', 'ben', 10);
  await s.send('ann', 'ben', 1, 'volume-limit');
});

test('a sender outside `when` is neither limited nor counted', async () => {
  const s = await stage({ investors: { ann: {}, ben: { accredited: true }, cy: {} } });
  await s.rules(use('volume-limit', { percent: '5', period: DAY }, { when: { sender: [RETAIL] } }));
  await s.mint('ann', 50);
  await s.mint('ben', 50);
  await s.send('ann', 'cy', 2);
  await s.send('ann', 'cy', 4, 'volume-limit');
  await s.send('ben', 'cy', 30);
  await s.update('ben', { accredited: false });
  await s.send('ben', 'cy', 5);
});

test('`on` replaces the default operations, and an exempt sender is not counted', async () => {
  const s = await stage(THREE);
  const mintLimit = use('transfer-limits', { max: '50' }, { on: ['mint'] });
  await s.rules(mintLimit, use('volume-limit', { max: '10' }, { exempt: ['ann'] }));
  await s.mint('ann', 51, 'transfer-limits');
  await s.mint('ann', 50);
  await s.mint('ann', 50);
  await s.send('ann', 'ben', 60);
  await s.rules(use('volume-limit', { max: '10' }));
  await s.send('ann', 'ben', 10);
  await s.send('ann', 'ben', 1, 'volume-limit');
});
