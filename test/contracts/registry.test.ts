import { MaxUint256, ZeroAddress } from 'ethers';
import { A, A2, A3, B, C, Flag, Issuer, type Security, Status, US, investor, numberOf, rule, totalsOf } from './issuer';
import {
  DAY,
  NEVER,
  OWNER,
  START,
  STRANGER,
  address,
  as,
  described,
  eventsOf,
  expectError,
  travelTo,
  useChain,
} from './network';
import { VALID, behave, outsider, word } from './outsiders';

let issuer: Issuer;
let acme: Security;
let bond: Security;
/** Admits every wallet, linked or not. */
let open: object;
useChain(async () => {
  issuer = await Issuer.create();
  [acme, bond] = [await issuer.addToken(), await issuer.addToken('BOND')];
  const sbt = { module: 'sbt', params: { contract: (await outsider(VALID)).target } };
  open = { eligibility: [{ name: 'anyone', require: [sbt] }] };
  for (const security of [acme, bond]) await security.activate([], open);
});

const HOLDERS = rule('max-holders', { max: 9 });
const ownerOf = async (wallet: string) => BigInt.asUintN(64, await issuer.registry.recordOf(wallet));
const flagsOf = async (wallet: string) => (await issuer.registry.recordOf(wallet)) & (Flag.Blocked | Flag.Lost);
const siblingsOf = async (ref: string) => [...(await issuer.registry.siblingsOf(numberOf(ref)))];
const lost = (wallet: string): [string, number] => [wallet, Status.Lost];
const unlinked = (wallet: string): [string, number] => [wallet, Status.Unlinked];

describe('a write', () => {
  test('packs the facts into one word, and is silent when repeated', async () => {
    const facts = { country: 'US', kycLevel: 3, kycExpiresAt: NEVER, accredited: true, lists: (1n << 127n) | 1n };
    const record = numberOf('A') | (BigInt(NEVER) << 64n) | (840n << 104n) | (7n << 114n) | (facts.lists << 128n);
    const events = await eventsOf(issuer.write('A', [A, A2], facts));
    expect(events).toEqual([A, A2].map((wallet) => described('WalletUpdated', wallet, record)));
    expect([...(await issuer.registry.recordsOf([A, A2, STRANGER]))]).toEqual([record, record, 0n]);
    expect(await eventsOf(issuer.write('A', [A, A2], facts))).toEqual([]);
  });

  test.each([{ number: 0 }, { kycLevel: 4 }, { country: 1024 }])('refuses %j', async (fault) => {
    const bad = { ...investor('A'), ...fault };
    await expectError(issuer.registry.setInvestors([bad]), 'InvalidInvestor', bad.number);
  });

  test('takes ten wallets beside the lost ones, each once', async () => {
    const wallets = Array.from({ length: 11 }, (_, i) => address(`wallet ${i}`));
    await expectError(issuer.write('E', wallets), 'TooManyWallets', numberOf('E'), 11);
    await expectError(issuer.write('A', [A, A2, A]), 'DuplicateWallet', A);
    await issuer.write('E', [lost(wallets[0]), ...wallets.slice(1)]);
    expect(await siblingsOf('E')).toEqual(wallets.slice(1));
  });

  test('can set a block but never lift one', async () => {
    await issuer.write('A', [[A, Status.Blocked]]);
    await issuer.registry.blockWallets([A2]);
    expect(await issuer.registry.recordOf(A2)).toBe(Flag.Blocked);
    await issuer.write('A', [A, A2]);
    await issuer.write('A', [A, unlinked(A2)]);
    expect([await flagsOf(A), await issuer.registry.recordOf(A2)]).toEqual([Flag.Blocked, Flag.Blocked]);
    await issuer.registry.unblockWallets([A, A2]);
    expect([await flagsOf(A), await flagsOf(A2)]).toEqual([0n, 0n]);
  });

  test('moves an investor between groups once, in every token', async () => {
    const tallies: string[] = [];
    await issuer.write('A', [A, A2]);
    for (const security of [acme, bond]) {
      tallies.push(...(await security.activate([rule('max-holders', { max: 9, among: US })])));
      await security.mintAll([A, 3], [A2, 4]);
    }
    for (const country of ['US', 'US', 'FR']) {
      await issuer.write('A', [A, A2], { country });
      for (const tally of tallies) expect(await totalsOf(tally)).toEqual(country === 'US' ? [1, 7] : [0, 0]);
    }
  });
});

describe('unlinking', () => {
  test('is refused while the wallet holds any token, however it is asked for', async () => {
    await issuer.write('A', [A, A2]);
    await bond.token.mint(A2, 1);
    const attempts = [
      () => issuer.write('A', [A, unlinked(A2)]),
      () => issuer.write('A'),
      () => issuer.write('B', [B, A2]),
    ];
    for (const attempt of attempts) await expectError(attempt(), 'WalletHoldsTokens', A2, bond.token.target);
    await bond.transfer(A2, A, 1);
    await issuer.write('A');
    expect([await ownerOf(A2), await siblingsOf('A')]).toEqual([0n, []]);
  });

  test("takes a wallet that goes to another investor out of the first one's holding", async () => {
    await acme.activate([rule('max-balance', { max: '10' })]);
    await issuer.write('A', [A, A2]);
    await issuer.registry.setInvestors([investor('B', [B, A2])]);
    await acme.mintAll([A2, 10], [A, 10]);
    await expectError(acme.token.mint(B, 1), 'RuleRefused', 'max-balance');
    await issuer.write('A', [A, unlinked(A2)]);
    expect(await ownerOf(A2)).toBe(numberOf('B'));
  });
});

describe('linking a funded wallet of nobody', () => {
  test('merges the holdings and the counts, and leaves its volume behind', async () => {
    const [tally] = await acme.activate([HOLDERS, rule('volume-limit', { max: '5' })], open);
    await acme.mintAll([A, 10], [A2, 10], [B, 1]);
    await acme.transfer(A2, B, 5);
    expect([await totalsOf(tally), await issuer.registry.recordOf(A2)]).toEqual([[3, 21], 0n]);
    await issuer.write('A', [A, A2]);
    expect(await totalsOf(tally)).toEqual([2, 21]);
    await acme.transfer(A2, B, 5);
    await expectError(acme.transfer(A, B, 1), 'RuleRefused', 'volume-limit');
  });

  test('recounts it under a first record too', async () => {
    const [tally] = await acme.activate([rule('max-holders', { max: 9, among: US })], open);
    await acme.token.mint(STRANGER, 10);
    expect(await totalsOf(tally)).toEqual([1, 10]);
    await issuer.write('E', [STRANGER]);
    expect(await totalsOf(tally)).toEqual([0, 0]);
  });

  test('is refused until its lots are released', async () => {
    const [lots] = await bond.activate([rule('holding-period', { terms: [{ seconds: DAY }] })], open);
    await bond.token.mint(A2, 10);
    await travelTo(START + DAY - 1);
    await expectError(issuer.write('A', [A, A2]), 'WalletHasLockedState', A2, lots);
    await travelTo(START + DAY);
    await issuer.write('A', [A, A2]);
    expect(await ownerOf(A2)).toBe(numberOf('A'));
  });
});

describe('recovery', () => {
  const recover = (wallets: Parameters<typeof investor>[1], ...pairs: string[][]) =>
    issuer.registry.recover(investor('A', wallets), pairs);

  test('moves balances and freezes in every token, paused or not, and keeps locks and counts', async () => {
    const [tally] = await acme.activate([HOLDERS, rule('lockup')], open);
    await acme.mintAll([A, 100], [A2, 5]);
    await acme.lock('A', 'all', 100);
    await acme.token.setFrozenTokens(A, 3);
    await acme.token.setFrozenTokens(A2, 1);
    await bond.token.mint(A, 7);
    await bond.token.setFrozenTokens(A, MaxUint256);
    await bond.token.setFrozenTokens(A2, 1);
    await bond.token.pause();

    expect(await eventsOf(recover([lost(A), A2], [A, A2]))).toContain(
      described('WalletRecovered', numberOf('A'), A, A2),
    );
    const stateOf = async ({ token }: Security, wallet: string) => [
      await token.balanceOf(wallet),
      await token.getFrozenTokens(wallet),
    ];
    expect([await stateOf(acme, A), await stateOf(bond, A)]).toEqual([
      [0n, 0n],
      [0n, 0n],
    ]);
    expect([await stateOf(acme, A2), await stateOf(bond, A2)]).toEqual([
      [105n, 4n],
      [7n, MaxUint256],
    ]);
    expect(await totalsOf(tally)).toEqual([1, 105]);
    await expectError(acme.transfer(A2, B, 6), 'RuleRefused', 'lockup');
  });

  test('leaves the lost wallet on the record, blocked for good', async () => {
    await acme.token.mint(A, 1);
    await recover([lost(A), A2], [A, A2]);
    await issuer.registry.unblockWallets([A]);
    await issuer.write('A', [A, A2]);
    expect([await ownerOf(A), await flagsOf(A)]).toEqual([numberOf('A'), Flag.Blocked | Flag.Lost]);
    expect(await siblingsOf('A')).toEqual([A2]);
    await expectError(acme.token.forcedTransfer(A2, A, 1), 'GateRefused', 'blocked', A);
    await expectError(issuer.write('A', [unlinked(A), A2]), 'WalletLost', A);
    await expectError(issuer.write('B', [B, A]), 'WalletLost', A);
  });

  test('may follow a write that already names the wallet lost, which counts until then', async () => {
    await acme.activate([rule('max-balance', { max: '10' })]);
    await acme.token.mint(A, 10);
    await issuer.write('A', [lost(A), A2]);
    expect(await flagsOf(A)).toBe(Flag.Blocked);
    await expectError(acme.token.mint(A2, 1), 'RuleRefused', 'max-balance');
    await recover([lost(A), A2], [A, A2]);
    expect([await acme.token.balanceOf(A2), await flagsOf(A)]).toEqual([10n, Flag.Blocked | Flag.Lost]);
  });

  test('passes tokens through a replacement that was lost in turn', async () => {
    await acme.token.mint(A, 10);
    const wallets = [lost(A), lost(A2), A3];
    await expectError(recover(wallets, [A2, A3], [A, A2]), 'InvalidRecovery', A, A2);
    await recover(wallets, [A, A2], [A2, A3]);
    expect([await acme.token.balanceOf(A3), await siblingsOf('A')]).toEqual([10n, [A3]]);
  });

  test("refuses a replacement that is blocked, another's, unlisted or the lost wallet itself", async () => {
    await issuer.registry.blockWallets([A3]);
    for (const wallet of [A3, C, ZeroAddress]) {
      await expectError(recover([lost(A), wallet], [A, wallet]), 'InvalidRecovery', A, wallet);
    }
    for (const wallet of [A, A2]) await expectError(recover([lost(A)], [A, wallet]), 'InvalidRecovery', A, wallet);
    await expectError(recover([A, A2], [A, A2]), 'InvalidRecovery', A, A2);
  });

  test("cannot take another investor's tokens", async () => {
    await acme.token.mint(B, 1);
    await expectError(recover([lost(B), A], [B, A]), 'WalletHoldsTokens', B, acme.token.target);
  });
});

describe('tokens', () => {
  test("are added once, and never another registry's", async () => {
    expect(await eventsOf(issuer.registry.addToken(acme.token))).toEqual([]);
    const { token } = await (await Issuer.create()).addToken();
    await expectError(issuer.registry.addToken(token), 'ForeignToken', token.target);
  });

  test('are at most 128', async () => {
    const addOne = async () => {
      const token = await outsider('registry()', { answer: word(BigInt(issuer.registry.target)) });
      await behave(token, 'manager()');
      return issuer.registry.addToken(token);
    };
    for (let count = 2; count < 128; count++) await addOne();
    await expectError(addOne(), 'TooManyTokens', 128);
  });

  test('are retired for good, and then hold no wallet back', async () => {
    await as(OWNER, issuer.registry).removeToken(acme.token);
    expect([...(await issuer.registry.tokens())]).toEqual([bond.token.target]);
    await acme.mintAll([A, 1], [STRANGER, 1]);
    await issuer.write('A', [unlinked(A)]);
    await expectError(issuer.registry.addToken(acme.token), 'TokenRetired', acme.token.target);
    await expectError(acme.activate(), 'TokenNotRegistered', acme.token.target);
  });
});
