import { tokenRoleId } from '@gatehouse/chain';
import { type Contract, id, ZeroAddress } from 'ethers';
import { A, A2, B, C, investor, is, Issuer, KYC, numberOf, option, rule, type Security } from '../contracts/issuer';
import {
  as,
  DAY,
  deploy,
  expectError,
  gasOf,
  OWNER,
  setCoins,
  START,
  STRANGER,
  travelTo,
  useChain,
} from '../contracts/network';
import { outsider, VALID } from '../contracts/outsiders';
import { Answer } from '../support/coins';
import { ANY, END, FUNDS, namesOf, price, refused, Sale, TREASURY } from './sale';

// The token has no decimals and the coin has none, so that amounts read plainly. properties.test.ts varies both.
let issuer: Issuer;
let acme: Security;
let coin: Contract;
/** 100 tokens at 10. */
let sale: Sale;

useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
  await acme.activate();
  coin = await deploy('OddCoin', 0);
  sale = await Sale.tiered(acme, coin, [[100, price(10)]]);
});

const withTerms = (terms: object) => Sale.tiered(acme, coin, [[1000, price(10)]], terms);
const TIERS: [number, bigint][] = [
  [10, price(2)],
  [10, price(3)],
  [10, price(5)],
];
const REENTRANT = id('ReentrancyGuardReentrantCall()').slice(0, 10);

test('a purchase takes only the cost of whole units, and stops at the cap', async () => {
  expect(await sale.bought(A, 259)).toEqual({ tokens: 25n, cost: 250n });
  await refused(sale.buy(A, 9), 'too-small');
  expect(await sale.bought(A, 1000, { most: 5n })).toEqual({ tokens: 5n, cost: 50n });
  await expectError(sale.buy(B, 710, { least: 71n }), 'LessThanAccepted', 70, 71);
  expect(await sale.bought(B, ANY, { least: 70n })).toEqual({ tokens: 70n, cost: 700n });
  await refused(sale.buy(C, 10), 'sold-out');
  expect([await sale.offering.sold(), await sale.offering.raised(), await sale.offering.balance()]).toEqual([
    100n,
    1000n,
    1000n,
  ]);
});

test.each(['a stablecoin', 'the native coin'])(
  'a purchase in %s spans tiers, and the excess stays the buyer’s',
  async (kind) => {
    const unit = kind === 'a stablecoin' ? 1n : 10n ** 18n;
    const tiered = await Sale.tiered(acme, unit === 1n ? coin : null, TIERS);
    expect(await tiered.bought(A, 15n * unit)).toEqual({ tokens: 7n, cost: 14n * unit });
    expect(await tiered.bought(B, 45n * unit)).toEqual({ tokens: 14n, cost: (6n + 30n + 5n) * unit });
    expect(await tiered.bought(C, 1000n * unit)).toEqual({ tokens: 9n, cost: 45n * unit });
    expect(await tiered.offering.balance()).toBe(100n * unit);
  },
);

test('a cheaper tier is reached only through the ones before it', async () => {
  const falling = await Sale.tiered(acme, coin, TIERS.toReversed());
  await refused(falling.buy(A, 4), 'too-small');
  expect(await falling.bought(A, 53)).toEqual({ tokens: 11n, cost: 53n });
});

test('purchases run from the start until just before the end', async () => {
  const timed = await withTerms({ start: START + DAY });
  await travelTo(START + DAY - 1);
  await refused(timed.buy(A, 10), 'not-started');
  await travelTo(START + DAY);
  await timed.buy(A, 10);
  await travelTo(END - 1);
  await timed.buy(A, 10);
  await travelTo(END);
  await refused(timed.buy(A, 10), 'ended');
});

test('the minimum counts what is paid, and an investor who has met it may add less', async () => {
  const high = await withTerms({ minInvestment: 105 });
  await refused(high.buy(A, 109), 'min-investment');
  await high.buy(A, 110);
  await high.buy(A, 10);
  await refused(high.buy(B, 10), 'min-investment');
});

test('the limit without accreditation holds for an investor, whichever wallet buys or pays', async () => {
  const limited = await withTerms({ nonAccreditedLimit: 100 });
  await issuer.write('A', [A, A2]);
  await limited.buy(A, 60);
  await refused(limited.buy(A2, 50), 'non-accredited-limit');
  await refused(limited.buy(A2, 50, { payer: B }), 'non-accredited-limit');
  await limited.buy(A2, 40);
  await acme.transfer(A, B, 6);
  await refused(limited.buy(A, 10), 'non-accredited-limit');

  await issuer.write('A', [A, A2], { accredited: true });
  await limited.buy(A, 500);
  await issuer.write('A', [A, A2]);
  await refused(limited.buy(A, 10), 'non-accredited-limit');
});

test('a wallet of nobody is not accredited, and what it paid counts once it is linked', async () => {
  const sbt = await outsider(VALID);
  await acme.activate([], { eligibility: [KYC, option(is('sbt', { contract: sbt.target }))] });
  const limited = await withTerms({ nonAccreditedLimit: 100 });
  await limited.buy(A2, 70);
  await refused(limited.buy(A2, 40), 'non-accredited-limit');
  await issuer.write('A', [A, A2]);
  await refused(limited.buy(A, 40), 'non-accredited-limit');
  await limited.buy(A, 30);
});

test('a bar keeps every wallet of an investor from buying and from paying', async () => {
  await issuer.write('A', [A, A2]);
  await sale.offering.setBars([[numberOf('A'), true]]);
  await refused(sale.buy(A2, 10), 'cannot-buy');
  await refused(sale.buy(A, 10, { payer: B }), 'cannot-buy');
  await refused(sale.buy(B, 10, { payer: A }), 'payer-refused');
  await sale.offering.setBars([[numberOf('A'), false]]);
  expect(await sale.bought(B, 10, { payer: A })).toEqual({ tokens: 1n, cost: 10n });
});

test('the policy judges each purchase as a mint, and its payer too', async () => {
  await acme.activate([rule('max-balance', { max: '5' }, { id: 'few' })]);
  await expectError(sale.buy(A, 60), 'RuleRefused', 'few');
  await expectError(sale.buy(A2, 10), 'GateRefused', 'not-eligible', A2);
  await refused(sale.buy(A, 10, { payer: A2 }), 'payer-refused');
  await issuer.registry.blockWallets([B]);
  await expectError(sale.buy(B, 10), 'GateRefused', 'blocked', B);
  await expectError(sale.buy(B, 10, { payer: A }), 'GateRefused', 'blocked', B);
  await refused(sale.buy(A, 10, { payer: B }), 'payer-refused');
  await acme.token.pause();
  await expectError(sale.buy(A, 10), 'GateRefused', 'paused', ZeroAddress);
  expect([await acme.token.totalSupply(), await sale.offering.balance()]).toEqual([0n, 0n]);
});

test('a quote names every obstacle at once', async () => {
  const strict = await withTerms({ start: START + DAY, minInvestment: 500, nonAccreditedLimit: 50 });
  await strict.offering.setPaused(true);
  const { tokens, money, obstacles } = await strict.offering.quotePurchase(A2, A, 105, ANY);
  expect([tokens, money, namesOf(obstacles)]).toEqual([
    10n,
    100n,
    ['offering-paused', 'not-started', 'payer-refused', 'min-investment', 'non-accredited-limit'],
  ]);
});

test('a minter mints one token and does nothing else', async () => {
  const other = await issuer.addToken('OTHER');
  await other.activate();
  const operator = await issuer.registry.OPERATOR_ROLE();
  await as(OWNER, issuer.registry).grantRole(tokenRoleId('MINTER_ROLE', acme.token.target as string), STRANGER);
  const token = as(STRANGER, acme.token);
  await token.mint(A, 5);
  for (const attempt of [
    () => as(STRANGER, other.token).mint(A, 1),
    () => token.burn(A, 1),
    () => token.forcedTransfer(A, B, 1),
    () => token.executeOnce([]),
    () => as(STRANGER, issuer.registry).setInvestors([investor('E')]),
    () => as(STRANGER, sale.offering).setPaused(true),
    () => as(STRANGER, sale.offering).setBars([]),
    () => as(STRANGER, sale.offering).withdraw(0),
    () => as(STRANGER, sale.offering).close(),
  ]) {
    await expectError(attempt(), 'AccessControlUnauthorizedAccount', STRANGER, operator);
  }
});

test('a pause stops it for now, the owner by revoking, and closing for good', async () => {
  const minter = tokenRoleId('MINTER_ROLE', acme.token.target as string);
  const registry = as(OWNER, issuer.registry);
  await sale.offering.setPaused(true);
  await refused(sale.buy(A, 10), 'offering-paused');
  await sale.offering.setPaused(false);
  await registry.revokeRole(minter, sale.address);
  await refused(sale.buy(A, 10), 'offering-unauthorised');
  await registry.grantRole(minter, sale.address);
  await sale.buy(A, 10);

  await sale.offering.close();
  expect(await registry.hasRole(minter, sale.address)).toBe(false);
  await registry.grantRole(minter, sale.address);
  await refused(sale.buy(A, 10), 'offering-closed');
});

test('money goes to the treasury alone, also after closing, but not while that is blocked', async () => {
  await sale.buy(A, 100);
  await sale.offering.withdraw(30);
  await expectError(sale.offering.withdraw(71), 'PaymentFailed', coin.target, sale.address, TREASURY, 71);
  await sale.offering.close();
  await issuer.registry.blockWallets([TREASURY]);
  await expectError(sale.offering.withdraw(1), 'TreasuryBlocked', TREASURY);
  await issuer.registry.unblockWallets([TREASURY]);
  await sale.offering.withdraw(ANY);
  expect([await sale.moneyOf(TREASURY), await sale.offering.withdrawn()]).toEqual([FUNDS + 100n, 100n]);
});

test('the value of a call must be what is due', async () => {
  const native = await Sale.tiered(acme, null, TIERS);
  await expectError(as(A, native.offering).buy(A, price(2), 0, ANY, { value: 1 }), 'WrongValue', 1, price(2));
  await expectError(as(A, sale.offering).buy(A, 10, 0, ANY, { value: 1 }), 'WrongValue', 1, 0);
});

test('a payment token that returns nothing works', async () => {
  await coin.setAnswer(Answer.Nothing);
  expect(await sale.bought(A, 50)).toEqual({ tokens: 5n, cost: 50n });
  await sale.offering.withdraw(ANY);
  expect(await sale.moneyOf(TREASURY)).toBe(FUNDS + 50n);
});

test('a payment that fails, or only seems to pass, buys nothing', async () => {
  for (const answer of [Answer.FalseWithoutMoving, Answer.FalseAfterMoving]) {
    await coin.setAnswer(answer);
    await expectError(sale.buy(A, 50), 'PaymentFailed', coin.target, A, sale.address, 50);
  }
  await coin.setAnswer(Answer.TrueWithoutMoving);
  await expectError(sale.buy(A, 50), 'InexactPayment', coin.target, A, FUNDS - 50n, FUNDS);
  await coin.setAnswer(Answer.True);
  await coin.refuse(sale.address, true);
  await expectError(sale.buy(A, 50), 'PaymentFailed', coin.target, A, sale.address, 50);
});

test('a token that starts to take a fee stops purchases, and does not lock in the proceeds', async () => {
  await sale.buy(A, 200);
  await coin.setFee(100);
  await expectError(sale.buy(A, 100), 'InexactPayment', coin.target, sale.address, 300, 299);
  await sale.offering.withdraw(ANY);
  expect([await sale.moneyOf(TREASURY), await sale.offering.withdrawn()]).toEqual([FUNDS + 198n, 200n]);
});

test('neither the payment token nor a buyer that gets change can enter again', async () => {
  await coin.reenter(sale.address, sale.offering.interface.encodeFunctionData('buy', [A, 10, 0, ANY]));
  expect(await sale.bought(A, 50)).toEqual({ tokens: 5n, cost: 50n });
  expect(await coin.reentryAnswer()).toBe(REENTRANT);

  const native = await Sale.tiered(acme, null, TIERS);
  const wallet = await deploy('OddWallet');
  await issuer.write('W', [wallet.target as string]);
  await setCoins(A, FUNDS);
  const buy = native.offering.interface.encodeFunctionData('buy', [wallet.target, price(3), 0, ANY]);
  const buyWithChange = () => as(A, wallet).execute(native.address, buy, { value: price(3) });
  await wallet.reenter(native.address, buy);
  await buyWithChange();
  expect(await wallet.reentryAnswer()).toBe(REENTRANT);
  expect([await native.tokensOf(wallet.target as string), await native.offering.balance()]).toEqual([1n, price(2)]);
  await wallet.refuse(true);
  await expectError(buyWithChange(), 'PaymentFailed', ZeroAddress, native.address, wallet.target, price(1));
});

test('gas of a further purchase, under KYC only', async () => {
  const [native, byFeed] = [
    await Sale.tiered(acme, null, TIERS),
    await Sale.byFeed(acme, coin, await deploy('PlayFeed')),
  ];
  const second = async (send: () => ReturnType<Sale['buy']>) => gasOf(send().then(send));
  expect({
    stablecoin: await second(() => sale.buy(A, 10)),
    native: await second(() => native.buy(A, price(2))),
    feed: await second(() => byFeed.buy(A, 300)),
    redemption: await second(() => byFeed.redeem(A, 1)),
  }).toMatchSnapshot();
});
