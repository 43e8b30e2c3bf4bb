import { stage } from './stage';
import { AMERICAN, RETAIL, THREE, TWO_WALLETS, use } from './terms';

test('at the cap, holders still trade and hand over their seat', async () => {
  const s = await stage(THREE);
  await s.rules(use('max-holders', { max: 2 }));
  await s.mint('ann', 800);
  await s.mint('ben', 200);
  await s.mint('cy', 1, 'max-holders');
  await s.send('ann', 'cy', 100, 'max-holders');
  await s.send('ann', 'ben', 10);
  await s.send('ben', 'cy', 210);
  expect(await s.holdings()).toEqual({ ann: '790', cy: '210' });
});

test('a zero amount, or a move within one investor, changes no count', async () => {
  const s = await stage({ investors: { ann: TWO_WALLETS, ben: {}, cy: {} } });
  await s.rules(use('max-holders', { max: 2 }));
  await s.mint('ann', 100);
  await s.send('ann', 'cy', 0);
  await s.mint('ben', 100);
  await s.send('ann', 'ann', 100);
  await s.send('ann', 'ann2', 100);
  await s.send('cy', 'ann', 0);
  await s.mint('cy', 1, 'max-holders');
  expect(await s.holdings()).toEqual({ ann: '100', ben: '100' });
});

test('a cap that comes late counts the earlier holders, and only stops a rise', async () => {
  const s = await stage({ investors: { ...THREE.investors, dee: {} } });
  await s.rules();
  await s.mint('ann', 5);
  await s.mint('ben', 5);
  await s.mint('cy', 5);
  await s.rules(use('max-holders', { max: 2 }));
  await s.send('ann', 'dee', 1, 'max-holders');
  await s.send('ann', 'dee', 5);
  await s.send('dee', 'ben', 5);
  await s.mint('ann', 1, 'max-holders');
  await s.send('cy', 'ben', 5);
  await s.mint('ann', 1);
});

test('a seller who leaves frees a seat in its own group, not in another', async () => {
  const s = await stage({ investors: { ann: { country: 'US' }, ben: {}, cy: { country: 'US' } } });
  await s.rules(use('max-holders', { max: 1, among: [AMERICAN] }));
  await s.mint('ann', 100);
  await s.mint('ben', 100);
  await s.send('ben', 'cy', 100, 'max-holders');
  await s.send('ann', 'cy', 50, 'max-holders', { maxAmount: '100' });
  await s.send('ann', 'cy', 100);
});

test('a change of country moves a holder between groups once, even past the cap', async () => {
  const s = await stage({ investors: { ann: { country: 'US' }, ben: { country: 'US' }, cy: { country: 'US' } } });
  await s.rules(use('max-holders', { max: 2, among: [AMERICAN] }));
  await s.mint('ann', 100);
  await s.update('ann', { country: 'US' });
  await s.update('ann', { country: 'US' });
  await s.mint('ben', 1);
  await s.mint('cy', 1, 'max-holders');
  await s.update('ann', { country: 'FR' });
  await s.mint('cy', 1);
  await s.update('ann', { country: 'US' });
  await s.burn('ben', 1);
  await s.mint('ben', 1, 'max-holders');
  await s.burn('ann', 100);
  await s.mint('ben', 1);
});

test('perCountry gives each country its seats, and no country its own', async () => {
  const s = await stage({
    investors: { ann: {}, ben: {}, cy: { country: 'FR' }, dee: { country: undefined }, eve: { country: undefined } },
  });
  await s.rules(use('max-holders', { max: 1, perCountry: true }));
  await s.mint('ann', 10);
  await s.mint('ben', 1, 'max-holders');
  await s.send('ann', 'cy', 1);
  await s.send('ann', 'dee', 1);
  await s.send('ann', 'eve', 1, 'max-holders');
  await s.update('ann', { country: 'IT' });
  await s.send('ann', 'ben', 1);
});

test('a total cap and a retail cap, added to a live token, both bind', async () => {
  const s = await stage({
    investors: { ann: {}, ben: { accredited: true }, cy: {}, dee: { accredited: true }, eve: { accredited: true } },
  });
  await s.rules();
  await s.mint('ann', 10);
  await s.mint('ben', 10);
  await s.rules(use('max-holders', { max: 3 }), use('max-holders', { max: 1, among: [RETAIL] }, { id: 'retail' }));
  await s.mint('cy', 1, 'max-holders');
  await s.mint('dee', 1);
  await s.mint('eve', 1, 'max-holders');
});

test('the last holders cannot leave, unless the issuer forces it', async () => {
  const s = await stage(THREE);
  await s.rules(use('min-holders', { min: 2 }));
  await s.mint('ann', 10);
  await s.mint('ben', 10);
  await s.send('ann', 'ben', 10, 'min-holders', { maxAmount: '9' });
  await s.send('ann', 'cy', 10);
  await s.force('cy', 'ben', 10);
  expect(await s.holdings()).toEqual({ ben: '20' });
});

test('a group share limits what comes in, not what moves inside', async () => {
  const s = await stage({ investors: { ann: { country: 'US' }, ben: { country: 'US' }, cy: {} } });
  await s.rules(use('group-ownership', { among: [AMERICAN], percent: '25' }));
  await s.mint('cy', 980);
  await s.mint('ann', 20);
  await s.send('cy', 'ben', 231, 'group-ownership');
  await s.send('cy', 'ben', 230);
  await s.send('ben', 'ann', 200);
  await s.update('ann', { country: 'FR' });
  await s.send('cy', 'ben', 221, 'group-ownership');
  await s.send('ann', 'ben', 220);
});
