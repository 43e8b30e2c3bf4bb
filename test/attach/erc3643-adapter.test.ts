import { type Contract, ZeroAddress, id } from 'ethers';
import {
  A,
  A2,
  B,
  C,
  D,
  Issuer,
  KYC,
  type Security,
  Status,
  investor,
  is,
  numberOf,
  option,
  rule,
  totalsOf,
} from '../contracts/issuer';
import {
  DAY,
  NEVER,
  OWNER,
  STRANGER,
  address,
  as,
  attach,
  expectError,
  gasOf,
  signerOf,
  useChain,
} from '../contracts/network';
import { addWalletKey, deployTrex, onboard } from '../peers/trex.cjs';
import { adapt, connectTrex } from './adapted';

const NOBODY = address('nobody');
const REFUSED = /Transfer not possible/;

let issuer: Issuer;
let adapted: Security;
let adapter: Contract;
/** Called by its owner, which is also its agent. */
let token: Contract;
let oldCompliance: Contract;
let identityOfA: Contract;

useChain(async () => {
  const suite = await deployTrex(await signerOf(OWNER));
  [identityOfA] = (await onboard(suite, [{ wallets: [A, B, C, NOBODY], country: 276 }])).identities;
  for (const wallet of [A2, C, STRANGER]) await addWalletKey(identityOfA, wallet);
  [token, oldCompliance] = [as(OWNER, suite.token), suite.compliance];
  await token.batchMint([A, B], [10_000, 10_000]);
  issuer = await Issuer.create();
  adapted = await adapt(issuer, 'ERC3643Adapter', token);
  adapter = adapted.token;
});

const transfer = (from: string, to: string, amount: number) => as(from, token).transfer(to, amount);
const balances = (...wallets: string[]) => Promise.all(wallets.map(async (it) => Number(await token.balanceOf(it))));

async function count(...holders: string[]) {
  await adapter.restartCounts();
  await adapted.manager.seed(holders);
  await adapter.finishCounts();
}

async function govern(rules: object[] = [], more?: object) {
  const modules = await adapted.activate(rules, more);
  await connectTrex(token, adapted);
  await count(A, B, NOBODY);
  return modules;
}

describe('gas', () => {
  async function secondTransfer() {
    await transfer(A, B, 100);
    return gasOf(transfer(A, B, 100));
  }

  test('a transfer with KYC only', async () => {
    await govern();
    expect(await secondTransfer()).toMatchSnapshot();
  });

  test('a transfer under the reference policy costs at most 130,000', async () => {
    const max = '1000000';
    await govern(
      [rule('max-balance', { max }), rule('volume-limit', { max, period: DAY }), rule('supply-cap', { max })],
      {
        eligibility: [option(...KYC.require, is('country', { allow: ['DE', 'FR', 'US'] }))],
      },
    );
    const gas = await secondTransfer();
    expect(gas).toBeLessThanOrEqual(130_000);
    expect(gas).toMatchSnapshot();
  });
});

test('the sender is judged, which the token itself leaves out', async () => {
  await govern();
  await issuer.write('A', [A], { kycLevel: 0 });
  expect([await adapter.isVerified(A), await adapter.isVerified(B)]).toEqual([false, true]);
  expect(await adapter.canTransfer(A, B, 1)).toBe(false);
  await expect(transfer(A, B, 1)).rejects.toThrow(REFUSED);
});

test('rules see the balances and the supply from before the move', async () => {
  await govern([rule('supply-cap', { max: '20005' }), rule('max-balance', { max: '10005' })]);
  await transfer(A, B, 5);
  await expect(transfer(A, B, 1)).rejects.toThrow(REFUSED);
  await token.mint(A, 5);
  await expect(token.mint(A, 1)).rejects.toThrow(/Compliance not followed/);
  expect(await balances(A, B)).toEqual([10_000, 10_005]);
});

test("an agent's forced transfer uses no volume, though a transfer of the same amount would have passed", async () => {
  const [volume] = await govern([rule('volume-limit', { max: '10' })]);
  const used = async () => Number(await attach('VolumeLimitRule', volume).cell(numberOf('A'), 0));
  await token.batchForcedTransfer([A, A, A], [B, B, B], [4, 4, 4000]);
  await adapter.forcedTransfer(A, B, 4);
  expect(await used()).toBe(0);
  await as(A, token).batchTransfer([B, B], [4, 4]);
  expect(await used()).toBe(8);
  await expect(as(A, token).batchTransfer([B, B], [2, 2])).rejects.toThrow(REFUSED);
});

test('volume is counted alike where the policy needs the long way, and not within one investor', async () => {
  await issuer.write('A', [A, A2]);
  const rules = [
    rule('volume-limit', { max: '10' }),
    rule('volume-limit', { max: '9' }, { id: 'others', exempt: ['B'] }),
  ];
  for (const policy of [rules.slice(0, 1), rules]) {
    await (policy === rules ? adapted.activate(policy) : govern(policy));
    await transfer(A, A2, 100);
    await transfer(A, B, 5);
  }
  await expect(transfer(A2, B, 1)).rejects.toThrow(REFUSED);
});

test('no rule stops a forced transfer or a burn, which strike lockups; the receiver must still be eligible', async () => {
  await govern([rule('deny'), rule('lockup')]);
  await adapted.lock('A', 'all', 10_000);
  await token.forcedTransfer(A, C, 1000);
  await token.burn(A, 500);
  expect(await adapted.terms.lockedOf(numberOf('A'))).toBe(8500n);
  await expectError(token.forcedTransfer(A, NOBODY, 1), 'GateRefused', 'not-eligible', NOBODY);
});

test("an agent's mint is held to its share of the supply after it, and makes a lot that a burn strikes", async () => {
  await govern([
    rule('max-ownership', { percent: '20' }, { on: ['mint'] }),
    rule('holding-period', { terms: [{ seconds: DAY }] }),
  ]);
  await expect(token.mint(C, 5001)).rejects.toThrow(/Compliance not followed/);
  await token.mint(C, 5000);
  await expect(transfer(C, A, 1)).rejects.toThrow(REFUSED);
  await token.burn(C, 1000);
  await transfer(A, C, 10);
  await transfer(C, A, 10);
  await expect(transfer(C, A, 1)).rejects.toThrow(REFUSED);
});

test("a new operator acts at once, without the token's owner", async () => {
  await govern();
  await as(OWNER, issuer.registry).grantRole(id('OPERATOR_ROLE'), STRANGER);
  await as(STRANGER, adapter).mint(C, 3);
  expect(await balances(C)).toEqual([3]);
});

test('a waiver admits a receiver who is not eligible, up to its allowance', async () => {
  await govern([rule('manual-approval', { mode: 'waiver' })]);
  await adapted.terms.setApproval(A, NOBODY, 5, NEVER);
  await transfer(A, NOBODY, 5);
  await expect(transfer(A, NOBODY, 1)).rejects.toThrow(REFUSED);
});

test('a mint that is sent twice happens once, and none while the token is paused or not connected', async () => {
  const step = { id: id('mint'), data: adapter.interface.encodeFunctionData('mint', [C, 7]) };
  await token.addAgent(adapter);
  await expectError(adapter.executeOnce([step]), 'NotConnected', token.target);
  await token.removeAgent(adapter);
  await govern();
  await adapter.executeOnce([step]);
  await adapter.executeOnce([step]);
  await adapter.pause();
  await adapter.pause();
  await expect(token.mint(C, 1)).rejects.toThrow(/Compliance not followed/);
  expect(await balances(C)).toEqual([7]);
});

test('only the token may report a move, and only the operator may make one', async () => {
  await govern();
  const stranger = as(STRANGER, adapter);
  const reports = [
    ['transferred', A, B, 1],
    ['created', A, 1],
    ['destroyed', A, 1],
    ['bindToken', A],
    ['unbindToken', A],
    ['registerIdentity', A, A, 1],
  ] as const;
  for (const [name, ...args] of reports) await expectError(stranger[name](...args), 'NotToken', STRANGER);
  const acts = [
    ['mint', A, 1],
    ['burn', A, 1],
    ['forcedTransfer', A, B, 1],
    ['setFrozenTokens', A, 1],
    ['pause'],
    ['unpause'],
    ['restartCounts'],
    ['finishCounts'],
  ] as const;
  for (const [name, ...args] of acts) {
    await expectError(stranger[name](...args), 'AccessControlUnauthorizedAccount', STRANGER, id('OPERATOR_ROLE'));
  }
  await expectError(stranger.recoverWallet(A, B), 'NotRegistry', STRANGER);
  await expectError(as(STRANGER, adapted.manager).restartTallies(), 'NotToken', STRANGER);
});

describe('counts', () => {
  const TWO_HOLDERS = [rule('max-holders', { max: 2 })];

  test('nothing moves under a tally between connecting and counting, and again after the token has been away', async () => {
    const [tally] = await adapted.activate(TWO_HOLDERS);
    await connectTrex(token, adapted);
    await expect(transfer(A, C, 1)).rejects.toThrow(REFUSED);
    await expectError(adapter.finishCounts(), 'CountsIncomplete', 0);
    await count(A, B);
    await transfer(A, B, 1);

    await token.setCompliance(oldCompliance);
    expect(await adapter.canTransfer(A, B, 1)).toBe(false);
    await expect(transfer(A, NOBODY, 1)).rejects.toThrow(REFUSED);
    await transfer(A, C, 1);
    await token.setCompliance(adapter);
    await expect(transfer(A, B, 1)).rejects.toThrow(REFUSED);
    await expectError(count(A, B), 'CountsIncomplete', 1);
    await count(A, B, C);
    expect(await totalsOf(tally)).toEqual([3, 20_000]);
  });

  test('linking a wallet that held tokens before merges its count', async () => {
    await token.mint(NOBODY, 5);
    const [tally] = await govern(TWO_HOLDERS);
    expect(await totalsOf(tally)).toEqual([3, 20_005]);
    await issuer.write('A', [A, NOBODY]);
    expect(await totalsOf(tally)).toEqual([2, 20_005]);
  });

  test("they follow an agent's forced transfers, burns and recoveries", async () => {
    const [tally] = await govern(TWO_HOLDERS);
    await token.forcedTransfer(B, D, 1);
    expect(await totalsOf(tally)).toEqual([3, 20_000]);
    await token.burn(D, 1);
    await expectError(token.recoveryAddress(A, C, identityOfA), 'InvalidRecovery', A, C);

    await token.recoveryAddress(A, STRANGER, identityOfA);
    expect(await totalsOf(tally)).toEqual([2, 19_999]);
    await expect(transfer(STRANGER, B, 1)).rejects.toThrow(REFUSED);
    await issuer.write('A', [A, A2, STRANGER]);
    await token.recoveryAddress(STRANGER, A2, identityOfA);
    expect(await totalsOf(tally)).toEqual([2, 19_999]);
    expect(await balances(A, A2)).toEqual([0, 10_000]);
  });
});

describe("the registry's recovery", () => {
  const recover = () => issuer.registry.recover(investor('A', [[A, Status.Lost], A2]), [[A, A2]]);

  test("takes along what is frozen, while paused, with the issuer's own tokens", async () => {
    const own = await issuer.addToken();
    await own.activate();
    await own.mintAll([A, 3]);
    const [tally] = await govern([rule('max-holders', { max: 2 })]);
    await adapter.setFrozenTokens(A, 700);
    await adapter.setFrozenTokens(A, 600);
    await token.setAddressFrozen(A, true);
    await adapter.pause();
    await recover();
    expect(await balances(A, A2)).toEqual([0, 10_000]);
    expect([await token.getFrozenTokens(A2), await token.isFrozen(A2), await own.token.balanceOf(A2)]).toEqual([
      600n,
      true,
      3n,
    ]);
    expect(await totalsOf(tally)).toEqual([2, 20_000]);
  });

  test('passes over a token that has removed the agent, and finishes later', async () => {
    await govern();
    await token.removeAgent(adapter);
    await recover();
    expect(await balances(A, A2)).toEqual([10_000, 0]);
    expect(await adapter.canTransfer(A, B, 1)).toBe(false);
    await token.addAgent(adapter);
    await recover();
    expect(await balances(A, A2)).toEqual([0, 10_000]);
    expect(await adapter.canTransfer(ZeroAddress, A2, 1)).toBe(true);
  });
});
