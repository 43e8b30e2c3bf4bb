import { type Contract, id, MaxUint256, Wallet } from 'ethers';
import fc from 'fast-check';
import { hashOfTerms, type SettlementTerms, settlementTypedData } from '@gatehouse/chain';
import { Issuer, rule, type Security } from '../contracts/issuer';
import { as, deploy, expectError, gasOf, START, STRANGER, travelTo, useChain } from '../contracts/network';
import { Answer } from '../support/coins';

const KEYS = ['seller', 'buyer', 'outsider'].map((name) => new Wallet(id(name)));
const [SELLER, BUYER, OUTSIDER] = KEYS.map((key) => key.address);
const Outcome = { Settled: 1, Cancelled: 2 };
const CHAIN_ID = 31337;

let issuer: Issuer;
let security: Security;
let coin: Contract;
let settler: Contract;
let terms: SettlementTerms;

function sign(wallet: string, signed: SettlementTerms, contract = settler.target as string, chainId = CHAIN_ID) {
  const { domain, types } = settlementTypedData(chainId, contract, signed);
  return KEYS.find((key) => key.address === wallet).signTypedData(domain, { Settlement: types.Settlement }, signed);
}

const signed = async (trade = terms) =>
  [trade, await sign(trade.seller, trade), await sign(trade.buyer, trade)] as const;
const settle = async (trade = terms) => settler.settle(...(await signed(trade)));

/** Tokens and money of the seller, then of the buyer. */
const holdings = async (wallets = [SELLER, BUYER]) =>
  (await Promise.all(wallets.flatMap((wallet) => [security.token.balanceOf(wallet), coin.balanceOf(wallet)]))).map(
    Number,
  );
const UNTOUCHED = [100, 1000, 0, 1000];

useChain(async () => {
  issuer = await Issuer.create();
  await issuer.write('seller', [SELLER]);
  await issuer.write('buyer', [BUYER]);
  security = await issuer.addToken();
  await security.activate();
  await security.token.mint(SELLER, 100);
  [coin, settler] = [await deploy('OddCoin', 6), await deploy('Settler', issuer.registry.target)];
  for (const wallet of [SELLER, BUYER, OUTSIDER]) {
    await coin.mint(wallet, 1000);
    for (const asset of [coin, security.token]) await as(wallet, asset).approve(settler, MaxUint256);
  }
  const assets = { token: security.token.target as string, paymentToken: coin.target as string };
  terms = {
    id: id('trade'),
    ...assets,
    seller: SELLER,
    buyer: BUYER,
    amount: '10',
    payment: '200',
    expiresAt: String(START + 60),
  };
});

test('it settles once, until the second before the expiry', async () => {
  await travelTo(START + 59);
  expect({ settle: await gasOf(settle()) }).toMatchSnapshot();
  await expectError(settle(), 'SettlementEnded', terms.id, Outcome.Settled);
  await expectError(settler.cancel(terms), 'SettlementEnded', terms.id, Outcome.Settled);
  await travelTo(START + 60);
  await expectError(settle({ ...terms, id: id('late') }), 'SettlementExpired', id('late'), START + 60);
  expect(await holdings()).toEqual([90, 1200, 10, 800]);
});

test('signatures bind every term, the contract and the chain, and only the operator presents them', async () => {
  const [, seller, buyer] = await signed();
  const changes = {
    id: id('other'),
    token: STRANGER,
    buyer: OUTSIDER,
    amount: '11',
    paymentToken: STRANGER,
    payment: '1',
    expiresAt: '9999999999',
  };
  for (const [term, value] of Object.entries(changes)) {
    await expectError(settler.settle({ ...terms, [term]: value }, seller, buyer), 'InvalidSignature', SELLER);
  }
  for (const wrong of [seller, '0x', await sign(BUYER, terms, STRANGER), await sign(BUYER, terms, undefined, 1)]) {
    await expectError(settler.settle(terms, seller, wrong), 'InvalidSignature', BUYER);
  }
  await expectError(
    as(BUYER, settler).settle(terms, seller, buyer),
    'AccessControlUnauthorizedAccount',
    BUYER,
    id('OPERATOR_ROLE'),
  );
});

test('no signature is that of address zero, a precompile, or a contract without ERC-1271', async () => {
  for (const party of ['0'.padStart(40, '0'), '4'.padStart(40, '0')]
    .map((digits) => `0x${digits}`)
    .concat(terms.token)) {
    expect(await settler.isSignedBy(hashOfTerms(terms), party, `0x${'00'.repeat(65)}`)).toBe(false);
  }
});

test.each(['seller', 'buyer', 'operator'])('once the %s has cancelled, both signatures are worthless', async (who) => {
  await (who === 'operator' ? settler : as(terms[who], settler)).cancel(terms);
  await expectError(settle(), 'SettlementEnded', terms.id, Outcome.Cancelled);
});

test('a stranger cannot cancel, not even by borrowing the id', async () => {
  await expectError(
    as(STRANGER, settler).cancel(terms),
    'AccessControlUnauthorizedAccount',
    STRANGER,
    id('OPERATOR_ROLE'),
  );
  await as(STRANGER, settler).cancel({ ...terms, seller: STRANGER });
  await settle();
  expect(await holdings()).toEqual([90, 1200, 10, 800]);
});

test('a delivery that the policy refuses takes the payment back with it', async () => {
  await security.activate([rule('max-balance', { max: '9' })]);
  await expect(settle()).rejects.toThrow('RuleRefused');
  await security.activate([], { checkSpender: true });
  await expectError(settle(), 'GateRefused', 'not-eligible', settler.target);
  expect(await holdings()).toEqual(UNTOUCHED);
});

test('a payment that is refused, short or only pretended delivers nothing', async () => {
  await coin.refuse(SELLER, true);
  await expectError(settle(), 'PaymentFailed', coin.target, BUYER, SELLER, 200);
  await coin.refuse(SELLER, false);
  await coin.setFee(100);
  await expectError(settle(), 'InexactPayment', coin.target, SELLER, 1200, 1198);
  await coin.setFee(0);
  await coin.setAnswer(Answer.TrueWithoutMoving);
  await expectError(settle(), 'InexactPayment', coin.target, BUYER, 800, 1000);
  expect(await holdings()).toEqual(UNTOUCHED);
  await coin.setAnswer(Answer.Nothing);
  await settle();
  expect(await holdings()).toEqual([90, 1200, 10, 800]);
});

test('a delivery that loses a fee is refused', async () => {
  const leaky = await deploy('OddCoin', 18);
  await leaky.mint(SELLER, 10);
  await as(SELLER, leaky).approve(settler, 10);
  await leaky.setFee(1000);
  await expectError(settle({ ...terms, token: leaky.target as string }), 'InexactDelivery', 10, 9);
});

test('a payment token that calls back is kept out, even with the operator role', async () => {
  await as((await issuer.registry.owner()) as string, issuer.registry).grantRole(id('OPERATOR_ROLE'), coin);
  await coin.reenter(
    settler,
    settler.interface.encodeFunctionData('settle', await signed({ ...terms, id: id('second') })),
  );
  await settle();
  expect(settler.interface.parseError(await coin.reentryAnswer()).name).toBe('ReentrancyGuardReentrantCall');
  expect(await holdings()).toEqual([90, 1200, 10, 800]);
});

test('a trade makes both legs exactly if the policy and the money allow it, and else neither', async () => {
  await security.activate([rule('transfer-limits', { max: '30' })]);
  const wallets = [SELLER, BUYER, OUTSIDER];
  const trades = fc.record({
    parties: fc.constantFrom([0, 1], [0, 1], [1, 0], [0, 2], [2, 1]),
    amount: fc.integer({ min: 1, max: 40 }),
    payment: fc.integer({ min: 1, max: 500 }),
    blocked: fc.constantFrom([], [], [], [SELLER], [BUYER]),
  });
  const expected = await holdings(wallets);
  const seen = new Set<boolean>();
  for (const [run, { parties, amount, payment, blocked }] of fc.sample(trades, { seed: 10, numRuns: 30 }).entries()) {
    const [from, to] = parties;
    await issuer.registry.unblockWallets(wallets);
    await issuer.registry.blockWallets([...blocked]);
    const allowed = !parties.some((party) => party === 2) && blocked.length === 0 && amount <= 30;
    const covered = expected[2 * from] >= amount && expected[2 * to + 1] >= payment;
    const trade = {
      id: id(`trade ${run}`),
      seller: wallets[from],
      buyer: wallets[to],
      amount: String(amount),
      payment: String(payment),
    };
    const settled = await settle({ ...terms, ...trade }).then(
      () => true,
      () => false,
    );
    expect([run, settled]).toEqual([run, allowed && covered]);
    seen.add(settled);
    if (settled) {
      expected[2 * from] -= amount;
      expected[2 * to] += amount;
      expected[2 * from + 1] += payment;
      expected[2 * to + 1] -= payment;
    }
    expect(await holdings([...wallets, settler.target as string])).toEqual([...expected, 0, 0]);
  }
  expect(seen.size).toBe(2);
});
