import { faultsOf, Market, outcomeOf, reason } from '../api/tokens/market';
import { is, option, rule } from '../modules/book';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { KYC_ONLY } from '../support/issuer';

const RULES = [rule('max-holders', { max: 3 }), rule('manual-approval', { mode: 'waiver' })];
const stranger = randomAddress();
let market: Market;

const impactOf = (policy: object, query = '') => market.api('POST', `policies/impact${query}`, policy);
const withRules = (...rules: object[]) => ({ ...KYC_ONLY, rules: [...RULES, ...rules] });
const amountsOf = ({ pastTransfers }: Json) => pastTransfers.items.map(({ amount }: Json) => amount);

/** Ann ends with 60, ben with 35, and a wallet of nobody with 5, which it got by a waiver that has 6 left. */
beforeAll(async () => {
  market = await Market.open({ rules: RULES });
  const { ann, ben } = market;
  await market.mint(ann, '100');
  await market.write('PUT', `approvals/${ben}/${stranger}`, { allowance: '11', expiresAt: '2099-01-01' });
  await market.transfer(ann, ben, 1000n);
  await market.transfer(ann, ben, 3000n);
  await market.transfer(ben, stranger, 500n);
  await market.issuer.api('PATCH', '/v1/investors/ann', { accredited: true });
  await market.issuer.api('POST', '/v1/investors/ben/block', { reason });
  await market.write('POST', 'pause', { reason });
});

test('the active version hits nobody, whatever is blocked or paused, and the answer says how it was found', async () => {
  const nothing = { total: 0, items: [], nextCursor: null };
  expect(await market.api('GET', 'policies/1/impact')).toMatchObject({
    version: 1,
    activeVersion: 1,
    holders: 3,
    becomeIneligible: nothing,
    becomeEligible: nothing,
    overLimit: nothing,
    pastTransfers: { replayed: 3, refused: 0, items: [], note: expect.stringContaining("with today's facts") },
  });
});

test('it names who loses eligibility, with the reason', async () => {
  const { version } = await market.api('POST', 'policies', { eligibility: [option('rich', is('accredited'))] });
  const { becomeIneligible } = await market.api('GET', `policies/${version}/impact`);
  const message = 'It is not eligible: for "rich", it is not accredited.';
  expect(becomeIneligible).toEqual({
    total: 1,
    items: [{ ref: 'ben', balance: '35', reasons: [{ code: 'not-eligible', wallet: market.ben, message }] }],
    nextCursor: null,
  });
});

test('an outside contract is asked, and a wallet of nobody is named by its address', async () => {
  // Whoever holds this token has a `balanceOf` above zero.
  const holdsIt = is('sbt', { contract: market.token.contracts.token, standard: 'erc721' });
  expect(await impactOf({ eligibility: [option('holders', holdsIt)] })).toMatchObject({
    version: null,
    becomeEligible: { total: 1, items: [{ ref: null, wallet: stranger, balance: '5' }] },
    pastTransfers: { refused: 0 },
  });
  const silent = await impactOf({ eligibility: [option('none', is('sbt', { contract: randomAddress() }))] });
  expect([silent.becomeIneligible.total, silent.pastTransfers.refused]).toEqual([2, 3]);
});

test('a cap is inclusive, groups come first, and a cap that the active version has is not new', async () => {
  const over = async (...rules: object[]) => (await impactOf({ ...KYC_ONLY, rules })).overLimit.items;
  expect(await over(rule('max-balance', { max: '60' }), rule('max-holders', { max: 3 }))).toEqual([]);
  const rules = [rule('max-balance', { max: '59.99' }), rule('max-holders', { max: 2 }, { id: 'seats' })];
  expect(await over(...rules)).toMatchObject([
    { kind: 'group', rule: 'seats', group: null, reasons: [{ message: 'The token has 3 holders, and the cap is 2.' }] },
    { kind: 'holder', ref: 'ann', balance: '60', reasons: [{ message: 'It holds 60, and the cap is 59.99.' }] },
  ]);
  await market.issuer.activate(market.token, { ...KYC_ONLY, rules });
  expect(await over(...rules, rule('supply-cap', { max: '99' }))).toMatchObject([{ rule: 'supply-cap' }]);
  await market.write('POST', 'policies/1/activate');
});

test('a refused transfer still counts towards balances and volume', async () => {
  const limits = [rule('transfer-limits', { min: '11' }, { exempt: ['ben'] }), rule('volume-limit', { max: '39' })];
  const { pastTransfers } = await impactOf(withRules(...limits));
  expect(pastTransfers.items).toMatchObject([
    { fromRef: 'ann', toRef: 'ben', amount: '10', reasons: [{ code: 'transfer-limits' }] },
    { amount: '30', reasons: [{ message: 'The sender would have sent 40 in all, and the limit is 39.' }] },
  ]);
  expect(amountsOf(await impactOf({ ...KYC_ONLY, rules: [rule('manual-approval', { mode: 'required' })] }))).toEqual([
    '10',
    '30',
    '5',
  ]);
});

test('each list is paged by its own cursor, also where the first run is not at hand', async () => {
  const policy = withRules(rule('deny'), rule('max-balance', { max: '1' }), rule('supply-cap', { max: '1' }));
  const whole = await impactOf(policy);
  // Another text is another subject, so each of its pages is computed again.
  for (const variant of [() => policy, (page: number) => ({ ...policy, checkSpender: page % 2 === 0 })]) {
    for (const list of ['overLimit', 'pastTransfers']) {
      const items: Json[] = [];
      for (let cursor = ''; cursor !== null;) {
        const page = (await impactOf(variant(items.length), `?limit=1&cursor=${cursor}`))[list];
        items.push(...page.items);
        cursor = page.nextCursor;
      }
      expect(items).toEqual(whole[list].items);
    }
  }
  expect([whole.overLimit.total, whole.pastTransfers.refused]).toEqual([4, 3]);
});

test('bad requests are refused', async () => {
  expect(outcomeOf(await market.request('GET', 'policies/99/impact'))).toBe('404 policy-not-found');
  expect(faultsOf(await market.request('GET', 'policies/1/impact?cursor=YWJj'))).toEqual({
    cursor: 'is not a nextCursor of this list',
  });
  expect(Object.keys(faultsOf(await market.request('POST', 'policies/impact', { rules: [] })))).toEqual([
    'eligibility',
  ]);
});
