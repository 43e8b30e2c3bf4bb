import { StandardMerkleTree } from '@openzeppelin/merkle-tree';
import { type Contract, id, MaxUint256, ZeroAddress, ZeroHash } from 'ethers';
import fc from 'fast-check';
import { buildPage, leafOf, proofIn, type Share } from '@gatehouse/chain';
import { A, A2, A3, B, C, investor, Issuer, numberOf, Status } from '../contracts/issuer';
import * as network from '../contracts/network';
import { Answer } from '../support/coins';

const { address, as, DAY, deploy, eventsOf, expectError, gasOf, OWNER, START, STRANGER, travelTo } = network;
const TREASURY = address('treasury');
const [PAYS, EXPIRES] = [START + DAY, START + 10 * DAY];
const Stage = { Unknown: 0, Open: 1, Funded: 2, Closed: 3 };

let issuer: Issuer;
let coin: Contract;
let distributor: Contract;
let first: Distribution;

class Distribution {
  readonly id: string;
  readonly shares: Share[];
  readonly terms: Record<string, unknown>;
  private readonly nodes: Buffer;

  constructor(name: string, amounts: [ref: string, amount: number][], terms = {}) {
    this.id = id(name);
    this.shares = amounts.map(([ref, amount], index) => ({
      index,
      investor: String(numberOf(ref)),
      wallet: address(ref),
      amount: String(amount),
    }));
    const { root, nodes } = buildPage(this.shares.map(leafOf));
    const total = amounts.reduce((sum, [, amount]) => sum + amount, 0);
    this.nodes = nodes;
    this.terms = {
      root,
      total,
      paymentToken: coin.target,
      paymentDate: PAYS,
      expiresAt: EXPIRES,
      treasury: TREASURY,
      ...terms,
    };
  }

  open = () => distributor.open(this.id, this.terms);
  fund = () => as(TREASURY, distributor).fund(this.id, this.terms.root);
  start = () => this.open().then(this.fund);
  claimOf = (index: number) => [this.id, this.shares[index], proofIn(this.nodes, index)] as const;
  claim = (index: number, by = STRANGER) => as(by, distributor).claim(...this.claimOf(index));

  push(payees = this.shares.map(({ wallet }) => wallet), overrides = {}) {
    const pushes = this.shares.map((share, index) => ({
      share,
      payee: payees[index],
      proof: proofIn(this.nodes, index),
    }));
    return distributor.push(this.id, pushes, overrides);
  }
}

const balances = async (...wallets: unknown[]) =>
  (await Promise.all(wallets.map((wallet) => coin.balanceOf(wallet)))).map(Number);

function recover(lost: string[], replacement: string) {
  const wallets = [...lost.map((wallet): [string, number] => [wallet, Status.Lost]), replacement];
  return issuer.registry.recover(investor('A', wallets), [{ lost: lost.at(-1), replacement }]);
}

network.useChain(async () => {
  issuer = await Issuer.create();
  coin = await deploy('OddCoin', 6);
  distributor = await deploy('Distributor', issuer.registry.target);
  await coin.mint(TREASURY, 1_000_000);
  await as(TREASURY, coin).approve(distributor, MaxUint256);
  first = new Distribution('first', [
    ['A', 100],
    ['B', 20],
    ['C', 3],
  ]);
  await first.open();
});

const paying = () => first.fund().then(() => travelTo(PAYS));

test('a leaf is the standard one, so other tools can check a proof', () => {
  const { index, investor: number, wallet, amount } = first.shares[1];
  const types = ['uint32', 'uint64', 'address', 'uint256'];
  expect(
    StandardMerkleTree.verify(first.terms.root as string, types, [index, number, wallet, amount], first.claimOf(1)[2]),
  ).toBe(true);
});

test('it pays only when funded, from the payment date until the expiry, and each share once', async () => {
  await expectError(first.claim(0), 'WrongStage', first.id, Stage.Open);
  await expectError(as(STRANGER, distributor).fund(first.id, first.terms.root), 'NotTreasury', STRANGER, TREASURY);
  await first.fund();
  await expectError(first.fund(), 'WrongStage', first.id, Stage.Funded);
  await travelTo(PAYS - 1);
  await expectError(first.claim(0), 'NotYetPayable', first.id, PAYS);
  await expectError(first.push(), 'NotYetPayable', first.id, PAYS);
  await travelTo(PAYS);
  await first.claim(0);
  await expectError(first.claim(0), 'AlreadyPaid', first.id, 0);
  await travelTo(EXPIRES - 1);
  await first.claim(1);
  await expectError(distributor.expire(first.id), 'DistributionNotExpired', first.id, EXPIRES);
  await travelTo(EXPIRES);
  await expectError(first.claim(2), 'DistributionExpired', first.id, EXPIRES);
  await as(STRANGER, distributor).expire(first.id);
  await expectError(distributor.expire(first.id), 'WrongStage', first.id, Stage.Closed);
  expect(await balances(A, B, C, TREASURY, distributor)).toEqual([100, 20, 0, 999_880, 0]);
});

test('a share that was altered is refused', async () => {
  await paying();
  const [, share, proof] = first.claimOf(2);
  for (const change of [{ amount: '4' }, { wallet: STRANGER }, { investor: '0' }, { index: 5 }]) {
    const forged = { ...share, ...change };
    await expectError(distributor.claim(first.id, forged, proof), 'InvalidShare', first.id, forged.index);
  }
});

test('only the operator opens, pushes and cancels, and terms never change', async () => {
  const stranger = as(STRANGER, distributor);
  for (const attempt of [
    () => stranger.open(id('x'), first.terms),
    () => stranger.push(first.id, []),
    () => stranger.cancel(first.id),
  ]) {
    await expectError(attempt(), 'AccessControlUnauthorizedAccount', STRANGER, id('OPERATOR_ROLE'));
  }
  await expectError(distributor.transferOut(coin, STRANGER, 1, true), 'NotSelf', network.OPERATOR);
  await expectError(first.open(), 'WrongStage', first.id, Stage.Open);
  for (const flaw of [
    { root: ZeroHash },
    { total: 0 },
    { treasury: ZeroAddress },
    { paymentToken: ZeroAddress },
    { expiresAt: PAYS },
  ]) {
    await expectError(distributor.open(id('x'), { ...first.terms, ...flaw }), 'InvalidDistribution', id('x'));
  }
});

test("a root that promises more than was funded cannot reach another distribution's money", async () => {
  const greedy = new Distribution(
    'greedy',
    [
      ['A', 10],
      ['B', 10],
    ],
    { total: 15 },
  );
  await greedy.start();
  await paying();
  await greedy.claim(0);
  await expectError(greedy.claim(1), 'InvalidShare', greedy.id, 1);
  await expectError(distributor.claim(greedy.id, ...first.claimOf(2).slice(1)), 'InvalidShare', greedy.id, 2);
  await first.push();
  expect(await balances(A, B, C, distributor)).toEqual([110, 20, 3, 5]);
});

test("a blocked holder's share is held back until the block is lifted", async () => {
  await paying();
  await issuer.registry.blockWallets([A]);
  await expectError(first.claim(0, A), 'ShareHeldBack', first.id, A);
  await first.push();
  expect(await balances(A, B, C)).toEqual([0, 20, 3]);
  await issuer.registry.unblockWallets([A]);
  await first.push();
  expect(await balances(A, B, C)).toEqual([100, 20, 3]);
});

test('an old proof pays the last replacement, and not while that is blocked', async () => {
  await paying();
  await recover([A], A2);
  await recover([A, A2], A3);
  await first.push([A2, B, C]);
  await issuer.registry.blockWallets([A3]);
  await expectError(first.claim(0, A), 'ShareHeldBack', first.id, A);
  await issuer.registry.unblockWallets([A3]);
  await first.claim(0, A);
  expect(await balances(A, A2, A3)).toEqual([0, 0, 100]);
});

test('a wallet that has left its investor is not paid, and another wallet of the investor is', async () => {
  await paying();
  await issuer.write('A', [
    [A, Status.Unlinked],
    [A2, Status.Blocked],
  ]);
  for (const by of [A, A2, B]) await expectError(first.claim(0, by), 'ShareHeldBack', first.id, A);
  await issuer.registry.unblockWallets([A2]);
  await first.push([B, B, C]);
  await first.claim(0, A2);
  expect(await balances(A, A2, B)).toEqual([0, 100, 20]);
});

test('it can be cancelled until the first payment', async () => {
  const second = new Distribution('second', [['A', 7]]);
  await second.start();
  await paying();
  await distributor.cancel(second.id);
  await expectError(second.claim(0), 'WrongStage', second.id, Stage.Closed);
  await first.claim(2);
  await expectError(distributor.cancel(first.id), 'PaymentsBegun', first.id, 1);
  expect(await balances(TREASURY, distributor)).toEqual([999_877, 120]);
});

test("the owner can take out what was sent by mistake, and no distribution's money", async () => {
  await first.fund();
  await as(TREASURY, coin).transfer(distributor, 9);
  await expectError(distributor.sweep(coin, STRANGER), 'AccessControlUnauthorizedAccount', network.OPERATOR, ZeroHash);
  await as(OWNER, distributor).sweep(coin, OWNER);
  expect(await balances(OWNER, distributor)).toEqual([9, 123]);
});

test('the treasury funds no other shares than those that it means', async () => {
  const planted = new Distribution('second', [['thief', 123]]);
  await planted.open();
  const funding = as(TREASURY, distributor).fund(planted.id, first.terms.root);
  await expectError(funding, 'WrongRoot', planted.id, planted.terms.root);
});

test('nothing returns to a blocked wallet', async () => {
  await first.fund();
  await issuer.registry.blockWallets([TREASURY, B]);
  await distributor.cancel(first.id);
  const withdraw = (to: string) => as(TREASURY, distributor).withdraw(first.id, to);
  await expectError(withdraw(OWNER), 'WalletBlocked', TREASURY);
  await issuer.registry.unblockWallets([TREASURY]);
  await expectError(withdraw(B), 'WalletBlocked', B);
  await withdraw(OWNER);
  expect(await balances(OWNER, distributor)).toEqual([123, 0]);
});

test('what is left returns to the replacement of a treasury that was lost', async () => {
  await first.fund();
  await issuer.write('A', [TREASURY]);
  await recover([TREASURY], A2);
  await travelTo(EXPIRES);
  await as(STRANGER, distributor).expire(first.id);
  expect(await balances(A2, TREASURY)).toEqual([123, 999_877]);
});

describe('a payment token that', () => {
  test('returns nothing works', async () => {
    await coin.setAnswer(Answer.Nothing);
    await paying();
    await first.claim(0);
    await first.push();
    expect(await balances(A, B, C, distributor)).toEqual([100, 20, 3, 0]);
  });

  test.each(['FalseWithoutMoving', 'FalseAfterMoving', 'TrueWithoutMoving'])(
    'answers %s pays no share',
    async (answer) => {
      await paying();
      await coin.setAnswer(Answer[answer]);
      await first.push();
      expect([await distributor.isPaid(first.id, 0), ...(await balances(A, distributor))]).toEqual([false, 0, 123]);
    },
  );

  test('takes a fee cannot fund, pays no share short, and does not lock the money in', async () => {
    await coin.setFee(1000);
    await expectError(first.fund(), 'InexactPayment', coin.target, distributor.target, 123, 111);
    await coin.setFee(0);
    await paying();
    await coin.setFee(1000);
    await expectError(first.claim(0), 'InexactPayment', coin.target, A, 100, 90);
    await travelTo(EXPIRES);
    await distributor.expire(first.id);
    expect(await balances(TREASURY, distributor)).toEqual([999_988, 0]);
  });

  test('refuses one holder does not stop the others, and a low gas limit cannot feign that', async () => {
    await paying();
    await expect(first.push(undefined, { gasLimit: 250_000 })).rejects.toThrow('InsufficientGas');
    await coin.refuse(A, true);
    expect(await eventsOf(first.push())).toContain(network.described('ShareRefused', first.id, 0, A));
    expect(await balances(A, B, C)).toEqual([0, 20, 3]);
    await coin.refuse(A, false);
    await first.claim(0);
    expect(await balances(A)).toEqual([100]);
  });

  test('refuses the treasury still lets it close, and the treasury names another wallet', async () => {
    await first.fund();
    await coin.refuse(TREASURY, true);
    await expectError(as(TREASURY, distributor).withdraw(first.id, OWNER), 'WrongStage', first.id, Stage.Funded);
    await distributor.cancel(first.id);
    await expectError(distributor.withdraw(first.id, STRANGER), 'NotTreasury', network.OPERATOR, TREASURY);
    for (let twice = 0; twice < 2; twice++) await as(TREASURY, distributor).withdraw(first.id, OWNER);
    expect(await balances(OWNER, distributor)).toEqual([123, 0]);
  });

  test.each(['claim', 'push'])('calls back during a %s is kept out', async (way) => {
    await paying();
    await coin.reenter(distributor, distributor.interface.encodeFunctionData('claim', first.claimOf(0)));
    await (way === 'claim' ? first.claim(0) : first.push());
    expect(distributor.interface.parseError(await coin.reentryAnswer()).name).toBe('ReentrancyGuardReentrantCall');
    expect(await balances(A)).toEqual([100]);
  });
});

test('whatever is tried, money in equals money out plus what is held, and nobody blocked is paid', async () => {
  const refs = ['A', 'B', 'C'];
  const wallets = refs.map(address);
  const acts = ['fund', 'claim', 'claim', 'push', 'cancel', 'block', 'unblock', 'refuse', 'accept'] as const;
  const step = fc.record({ act: fc.constantFrom(...acts), which: fc.nat(3), who: fc.nat(2) });
  const amounts = fc.sample(fc.integer({ min: 1, max: 9999 }), { seed: 10, numRuns: 12 });
  const all = [0, 1, 2, 3].map(
    (n) =>
      new Distribution(
        `random ${n}`,
        refs.map((ref, who) => [ref, amounts[3 * n + who]]),
      ),
  );
  for (const distribution of all) await distribution.open();
  await travelTo(PAYS);

  const blocked = new Set<number>();
  let received = [0, 0, 0];
  for (const { act, which, who } of fc.sample(step, { seed: 10, numRuns: 60 })) {
    const [distribution, wallet] = [all[which], wallets[who]];
    const attempts = {
      fund: distribution.fund,
      claim: () => distribution.claim(who),
      push: () => distribution.push(),
      cancel: () => (which === 3 ? distributor.cancel(distribution.id) : distribution.fund()),
      block: () => issuer.registry.blockWallets([wallet]).then(() => blocked.add(who)),
      unblock: () => issuer.registry.unblockWallets([wallet]).then(() => blocked.delete(who)),
      refuse: () => coin.refuse(wallet, true),
      accept: () => coin.refuse(wallet, false),
    };
    await attempts[act]().catch((error) =>
      expect(error.message).toMatch(/^(WrongStage|AlreadyPaid|ShareHeldBack|Payment)/),
    );
    const now = await balances(...wallets);
    for (const index of blocked) expect(now[index]).toBe(received[index]);
    received = now;
    const held = await Promise.all(all.map(async (each) => Number((await distributor.distributionOf(each.id)).held)));
    const [treasury, contract] = await balances(TREASURY, distributor);
    expect([contract, Number(await distributor.totalHeld(coin))]).toEqual(Array(2).fill(held.reduce((a, b) => a + b)));
    expect(1_000_000 - treasury).toBe(received.reduce((a, b) => a + b) + contract);
  }

  const booked = [0, 0, 0];
  for (const { id: word, shares } of all) {
    for (const { index, amount } of shares) if (await distributor.isPaid(word, index)) booked[index] += Number(amount);
  }
  expect(received).toEqual(booked);
  expect(Math.max(...booked)).toBeGreaterThan(0);
  await travelTo(EXPIRES);
  for (const { id: word } of all)
    if ((await distributor.distributionOf(word)).stage !== 3n) await distributor.expire(word);
  expect(await balances(distributor)).toEqual([0]);
});

test('gas', async () => {
  const refs = Array.from({ length: 25 }, (_, index) => `holder ${index}`);
  await issuer.registry.setInvestors(refs.map((ref) => investor(ref)));
  const wide = new Distribution(
    'wide',
    refs.map((ref) => [ref, 1000]),
  );
  const gas = { open: await gasOf(wide.open()), fund: await gasOf(wide.fund()) };
  await paying();
  expect({ ...gas, pushOf25: await gasOf(wide.push()), claim: await gasOf(first.claim(0)) }).toMatchSnapshot();
});
