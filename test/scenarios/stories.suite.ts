import { toBeHex } from 'ethers';
import { DAY, stage } from './stage';
import { AMERICAN, KYC, option, RETAIL, THREE, use } from './terms';
import { KYC_ONLY } from '../support/issuer';
import { codesOf, outcomeOf, reason } from '../api/tokens/market';

// Each move here is asked of the API and made on chain, and the two have to agree.
type Stage = Awaited<ReturnType<typeof stage>>;

const only = (...conditions: object[]) => ({ eligibility: [option('only', ...conditions)] });
const list = (s: Stage, change: 'add' | 'remove', ...refs: string[]) =>
  s.write('POST', `/v1/allowlists/board/${change}`, { refs, reasonCode: 'resolution' });

test('a sanctions oracle is asked afresh, and one that breaks lets nobody through', async () => {
  const s = await stage(THREE);
  await s.policy(only(KYC, use('sanctions-oracle', { contract: await s.deploy('oracle') })));
  await s.mint('ann', 10);
  await s.send('ann', 'ben', 1);
  await s.attest('oracle', 'ben');
  await s.send('ann', 'ben', 1, 'not-eligible');
  await s.send('ann', 'cy', 1);
  await s.deployBroken('oracle');
  await s.send('ann', 'cy', 1, 'not-eligible');
});

test('an ERC-721 admits whoever holds one, and a wallet with lots cannot be linked', async () => {
  const s = await stage(THREE);
  const badge = use('sbt', { contract: await s.deploy('badge'), standard: 'erc721' });
  await s.policy({ ...only(badge), rules: [use('holding-period', { terms: [{ seconds: DAY }] })] });
  await s.mint('stranger', 10, 'not-eligible');
  await s.store('badge', toBeHex(s.address('stranger'), 32), 3);
  await s.attest('badge', 'ann');
  await s.mint('stranger', 10);
  await s.send('stranger', 'ann', 1, 'holding-period', { allowedFrom: s.day(1) });

  const link = () => s.issuer.request('POST', `/v1/investors/ben/wallets/${s.address('stranger')}/link`, { reason });
  expect(outcomeOf(await link())).toMatch(/^409/);
  await s.travelTo(1);
  await s.send('stranger', 'ann', 1);
  expect((await link()).ok).toBe(true);
  await s.issuer.settle();
  expect(await s.holdings()).toEqual({ ann: '1', ben: '9' });
});

test.each([
  ['country', AMERICAN, (s: Stage, ref: string, isIn: boolean) => s.update(ref, { country: isIn ? 'US' : 'DE' })],
  ['accreditation', RETAIL, (s: Stage, ref: string, isIn: boolean) => s.update(ref, { accredited: !isIn })],
  [
    'list',
    use('allowlist', { list: 'board' }),
    (s: Stage, ref: string, isIn: boolean) => list(s, isIn ? 'add' : 'remove', ref),
  ],
])('a change of %s moves an investor between groups in both tokens', async (_, condition, place) => {
  const outside = { accredited: true };
  const s = await stage({ investors: { ann: outside, ben: outside } });
  const rules = [use('max-holders', { max: 1, among: [condition] })];
  const second = await s.issuer.createToken();
  await s.issuer.activate(second, { ...KYC_ONLY, rules });
  await s.rules(...rules);
  await s.mint('ann', 10);
  await s.write('POST', `${second.path}/mints`, { to: s.address('ann'), amount: '10' });
  const move = { from: s.address('ann'), to: s.address('ben'), amount: '1' };
  const secondSays = async () => ({
    api: codesOf(await s.issuer.api('POST', `${second.path}/checks`, move)),
    chain: await s.issuer.sandbox.provider
      .call({
        from: move.from,
        to: second.contracts.token,
        data: `0xa9059cbb${toBeHex(move.to, 32).slice(2)}${toBeHex(1, 32).slice(2)}`,
      })
      .then(
        () => 'passes',
        () => 'reverts',
      ),
  });

  await place(s, 'ann', true);
  await place(s, 'ben', true);
  await s.send('ann', 'ben', 1, 'max-holders');
  expect(await secondSays()).toEqual({ api: ['max-holders'], chain: 'reverts' });
  await place(s, 'ann', false);
  await s.send('ann', 'ben', 1);
  expect(await secondSays()).toEqual({ api: [], chain: 'passes' });
});

test('a holder cap that is added while transfers go on counts exactly', async () => {
  const refs = Array.from({ length: 12 }, (_, index) => `i${index}`);
  const s = await stage({ investors: Object.fromEntries([...refs, 'late', 'later'].map((ref) => [ref, {}])) });
  const { issuer, token } = s;
  await s.rules();
  for (const ref of refs) await issuer.api('POST', `${token.path}/mints`, { to: s.address(ref), amount: '100' });
  await issuer.settle();
  const senders = await Promise.all(refs.map((ref) => issuer.sandbox.impersonate(s.address(ref))));
  const transfer = async (from: number, to: number, amount: number) => {
    const data = `0xa9059cbb${toBeHex(s.address(refs[to]!), 32).slice(2)}${toBeHex(amount, 32).slice(2)}`;
    await (await senders[from]!.sendTransaction({ to: token.contracts.token, data, gasLimit: 1_000_000 })).wait();
  };

  const { version } = await issuer.api('POST', `${token.path}/policies`, {
    ...KYC_ONLY,
    rules: [use('max-holders', { max: 9 })],
  });
  await issuer.api('POST', `${token.path}/policies/${version}/activate`, {});
  // Four holders leave, and two of the others trade until the rule is on chain.
  for (let turn = 0; turn < 4 || !(await issuer.api('GET', `${token.path}/policies/${version}`)).onChain; turn++) {
    if (turn < 4) await transfer(turn, turn + 4, 100);
    await transfer(10 + (turn % 2), 11 - (turn % 2), 1);
  }
  await issuer.settle();
  await s.send('i4', 'late', 1);
  await s.send('i4', 'later', 1, 'max-holders');
});
