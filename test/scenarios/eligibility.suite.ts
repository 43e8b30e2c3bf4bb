import { DAY, stage } from './stage';
import { KYC, RETAIL, THREE, option, use } from './terms';

test('nothing moves until a policy is active', async () => {
  const s = await stage(THREE);
  await s.mint('ann', 1, 'no-policy');
  await s.rules();
  await s.mint('ann', 1);
  expect(await s.holdings()).toEqual({ ann: '1' });
});

test('both parties need KYC', async () => {
  const s = await stage({ investors: { ann: {}, ben: {}, cy: { kycLevel: 0 } } });
  await s.rules();
  await s.mint('ann', 100);
  await s.mint('cy', 1, 'not-eligible');
  await s.send('ann', 'cy', 1, 'not-eligible');
  await s.send('ann', 'nobody', 1, 'not-eligible');
  await s.send('ann', 'ben', 101, 'insufficient-balance');
});

test('KYC is over at its expiry second, until it is renewed', async () => {
  const s = await stage(THREE);
  await s.update('ben', { kycExpiresAt: s.day(10) });
  await s.rules();
  await s.mint('ann', 100);
  await s.travelTo(10, -1);
  await s.send('ann', 'ben', 10);
  await s.travelTo(10);
  await s.send('ann', 'ben', 1, 'not-eligible');
  await s.send('ben', 'ann', 1, 'not-eligible');
  await s.update('ben', { kycExpiresAt: s.day(20) });
  await s.send('ben', 'ann', 1);
  expect(await s.holdings()).toEqual({ ann: '91', ben: '9' });
});

test('a wallet has to meet all of one option, and no country passes no deny list', async () => {
  const s = await stage({
    investors: {
      ann: {},
      ben: { country: 'US' },
      cy: { country: 'US', kycLevel: 2, accredited: true },
      dee: { country: undefined },
    },
  });
  const abroad = option('abroad', KYC, use('country', { deny: ['US', 'LI'] }));
  const accredited = option('accredited', use('kyc-level', { min: 2 }), use('accredited'));
  await s.policy({ eligibility: [abroad, accredited] });
  await s.mint('ann', 10);
  await s.send('ann', 'ben', 1, 'not-eligible');
  await s.send('ann', 'cy', 1);
  await s.send('ann', 'dee', 1, 'not-eligible');
  await s.update('ben', { accredited: true });
  await s.send('ann', 'ben', 1, 'not-eligible');
  await s.update('ben', { kycLevel: 2 });
  await s.send('ann', 'ben', 1);
});

test('a wallet of nobody does not count as not accredited', async () => {
  const s = await stage(THREE);
  await s.policy({ eligibility: [option('retail', RETAIL)] });
  await s.mint('ann', 10);
  await s.send('ann', 'nobody', 1, 'not-eligible');
  await s.send('ann', 'ben', 1);
});

test('outside SBTs admit a wallet, and a broken one fails its own option alone', async () => {
  const s = await stage({ investors: { ann: {} } });
  const sbt = (contract: string) => use('sbt', { contract });
  const broken = option('broken', sbt(await s.deployBroken('broken')));
  const companies = option('companies', sbt(await s.deploy('kyb')), sbt(await s.deploy('aml')));
  await s.policy({ eligibility: [broken, companies, option('people', KYC)] });
  await s.mint('ann', 10);
  await s.attest('kyb', 'firm');
  await s.send('ann', 'firm', 1, 'not-eligible');
  await s.attest('aml', 'firm');
  await s.send('ann', 'firm', 5);
  await s.attest('kyb', 'firm', false);
  await s.send('firm', 'ann', 1, 'not-eligible');
});

test('a sanctions oracle bars the wallets it lists, and everyone when it breaks', async () => {
  const s = await stage(THREE);
  const unlisted = use('sanctions-oracle', { contract: await s.deploy('oracle') });
  await s.policy({ eligibility: [option('unlisted', KYC, unlisted)] });
  await s.mint('ann', 10);
  await s.attest('oracle', 'ben');
  await s.send('ann', 'ben', 1, 'not-eligible');
  await s.send('ann', 'cy', 1);
  await s.deployBroken('oracle');
  await s.send('ann', 'cy', 1, 'not-eligible');
});

test('checkSpender makes the caller of transferFrom need eligibility too', async () => {
  const s = await stage(THREE);
  await s.policy({ checkSpender: true });
  await s.mint('ann', 10);
  await s.spend('nobody', 'ann', 'ben', 1, 'not-eligible');
  await s.spend('cy', 'ann', 'ben', 1);
});

test('a refusal lists all its reasons', async () => {
  const s = await stage({ investors: { ann: {}, ben: { kycLevel: 0 } } });
  await s.rules(use('max-holders', { max: 1 }), use('lockup'), use('transfer-limits', { max: '10' }));
  await s.mint('ann', 100);
  await s.lock('ann', 100, { duration: 30 * DAY });
  await s.send('ann', 'ben', 50, 'not-eligible', 'max-holders', 'lockup', 'transfer-limits');
});
