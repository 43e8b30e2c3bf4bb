import { formatTime } from '@gatehouse/modules';
import { A, A2, B, C, Issuer, KYC, type Security, US, investor, is, numberOf, option, rule } from './issuer';
import { DAY, NEVER, OPERATOR, OWNER, START, gasOf, travelTo, useChain } from './network';
import { VALID, feed, outsider, word } from './outsiders';

// The snapshot is exact. After a change that moves a figure, run jest with -u and update docs/contracts.md.
let issuer: Issuer;
let acme: Security;
useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
});

const LARGE = '1000000';

/** The second transfer of 100 between two holders who both keep a balance. */
async function secondTransfer(): Promise<number> {
  await acme.mintAll([A, 10_000], [B, 10_000]);
  await acme.transfer(A, B, 100);
  return gasOf(acme.transfer(A, B, 100));
}

test('a transfer with KYC only costs at most 65,000', async () => {
  await acme.activate();
  const gas = await secondTransfer();
  expect(gas).toBeLessThanOrEqual(65_000);
  expect(gas).toMatchSnapshot();
});

test('a transfer under the reference policy costs at most 85,000, with a frozen amount too', async () => {
  const rules = [
    rule('max-balance', { max: LARGE }),
    rule('volume-limit', { max: LARGE, period: DAY }),
    rule('supply-cap', { max: LARGE }),
  ];
  await acme.activate(rules, { eligibility: [option(...KYC.require, is('country', { allow: ['DE', 'FR', 'US'] }))] });
  const plain = await secondTransfer();
  await acme.token.setFrozenTokens(A, 1);
  const frozen = await gasOf(acme.transfer(A, B, 100));
  expect({ plain, frozen }).toMatchSnapshot();
  expect(Math.max(plain, frozen)).toBeLessThanOrEqual(85_000);
});

test('onboarding costs at most 30,000 an investor in a batch of 100', async () => {
  const investors = Array.from({ length: 100 }, (_, i) => investor(`new ${i}`));
  const gas = Math.ceil((await gasOf(issuer.registry.setInvestors(investors))) / 100);
  expect(gas).toBeLessThanOrEqual(30_000);
  expect(gas).toMatchSnapshot();
});

test('a transfer by a holder of 500 lots costs under 200,000', async () => {
  await acme.activate([rule('holding-period', { terms: [{ seconds: 10 * DAY }] })]);
  await acme.mintMany(A, 10, 250);
  await travelTo(START + DAY);
  await acme.mintMany(A, 10, 250);
  await travelTo(START + 10 * DAY);
  await acme.transfer(A, B, 100);
  const gas = await gasOf(acme.transfer(A, B, 100));
  expect(gas).toBeLessThan(200_000);
  expect(gas).toMatchSnapshot();
});

test('a transfer by a holder of 32 live lockups', async () => {
  await acme.activate([rule('lockup')]);
  for (let i = 0; i < 32; i++) await acme.lock('A', `lockup ${i}`, 1);
  expect(await secondTransfer()).toMatchSnapshot();
});

test('a transfer by an investor of two wallets, under a balance cap', async () => {
  await issuer.write('A', [A, A2]);
  await acme.activate([rule('max-balance', { max: LARGE })]);
  expect(await secondTransfer()).toMatchSnapshot();
});

test('deployments', async () => {
  const { factory } = issuer;
  const registry = await gasOf(factory.deploy([await issuer.deployment('IdentityRegistry', OWNER, OPERATOR)]));
  const token = await gasOf(factory.deploy(await issuer.tokenDeployments('NEXT')));
  expect({ registry, 'token with its terms and manager': token }).toMatchSnapshot();
});

describe('a transfer with KYC and one rule', () => {
  test.each([
    rule('transfer-limits', { max: LARGE }),
    rule('granularity', { step: '100' }),
    rule('max-balance', { max: LARGE }),
    rule('min-holding', { min: '1' }),
    rule('max-ownership', { percent: '90' }),
    rule('group-ownership', { among: [is('country', { allow: ['DE'] })], percent: '100' }),
    rule('max-holders', { max: 10 }),
    rule('min-holders', { min: 1 }),
    rule('volume-limit', { max: LARGE, period: DAY }),
    rule('holder-dates'),
    rule('lockup'),
    rule('holding-period', { terms: [{ seconds: DAY, among: US }] }),
    rule('blackout', { start: formatTime(START + DAY), end: formatTime(START + 2 * DAY) }),
    rule('deny', { until: formatTime(START) }),
    rule('manual-approval', { mode: 'required' }),
  ])('$module', async (one) => {
    await acme.terms.setApproval(A, B, 1000, NEVER);
    await acme.activate([one]);
    expect(await secondTransfer()).toMatchSnapshot();
  });

  test('whole-balance, which empties the sender', async () => {
    await acme.activate([rule('whole-balance')]);
    await acme.mintAll([A, 100], [B, 100]);
    expect(await gasOf(acme.transfer(A, B, 100))).toMatchSnapshot();
  });
});

test('a mint to a holder, with KYC and one rule', async () => {
  const mintUnder = async (...rules: object[]) => {
    await acme.activate(rules);
    await acme.token.mint(C, 100);
    return gasOf(acme.token.mint(C, 100));
  };
  expect({
    none: await mintUnder(),
    'supply-cap': await mintUnder(rule('supply-cap', { max: LARGE })),
    'reserve-cap': await mintUnder(rule('reserve-cap', { feed: (await feed(1e9, START)).target, maxAge: DAY })),
    'holding-period': await mintUnder(rule('holding-period', { terms: [{ seconds: DAY }] })),
  }).toMatchSnapshot();
});

test('a transfer with KYC and one more condition', async () => {
  await issuer.registry.setClaims(['A', 'B'].map((ref) => [numberOf(ref), 1, 2, 0, NEVER]));
  const conditions = [
    is('country', { deny: ['KP'] }),
    is('accredited', { is: false }),
    is('allowlist', { list: '5', absent: true }),
    is('claim', { topic: '1', attesters: ['2'] }),
    is('sbt', { contract: (await outsider(VALID)).target }),
    is('sanctions-oracle', { contract: (await outsider('isSanctioned(address)', { answer: word(0) })).target }),
  ];
  const gas: Record<string, number> = {};
  for (const condition of conditions) {
    await acme.activate([], { eligibility: [option(...KYC.require, condition)] });
    gas[condition.module] = await secondTransfer();
  }
  expect(gas).toMatchSnapshot();
});
