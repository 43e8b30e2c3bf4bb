import { tokenRoleId } from '@gatehouse/chain';
import { formatTime } from '@gatehouse/modules';
import { type Contract, id, ZeroAddress } from 'ethers';
import { A, B, C, Issuer, numberOf, rule, type Security } from '../contracts/issuer';
import { as, DAY, deploy, expectError, OWNER, START, STRANGER, travelTo, useChain } from '../contracts/network';
import { behave, feed as outsideFeed, word } from '../contracts/outsiders';
import { Answer } from '../support/coins';
import { ANY, END, price, refused, Sale, TREASURY } from './sale';

let issuer: Issuer;
let acme: Security;
let coin: Contract;
let feed: Contract;
/** At 100, with 10,000 of liquidity. A has bought 10 tokens. */
let sale: Sale;

useChain(async () => {
  issuer = await Issuer.create();
  acme = await issuer.addToken();
  await acme.activate();
  [coin, feed] = [await deploy('OddCoin', 0), await deploy('PlayFeed')];
  sale = await Sale.byFeed(acme, coin, feed, { cap: 20 });
  await sale.deposit(9000);
  await sale.buy(A, 1000);
});

const Code = { paused: 2, blocked: 3, notEligible: 6, balance: 9, frozen: 10, firstRule: 32 };
const heldBack = (tokens: number, code: number, holder = A) =>
  expectError(sale.redeem(holder, tokens), 'RedemptionRefused', code);
const report = (answer: number, at = 0) => feed.report(BigInt(answer * 1e8), at);

test('it buys and redeems at the price of the moment, and each trade carries the least it accepts', async () => {
  await report(120.5);
  await expectError(sale.buy(B, 1000, { least: 10n }), 'LessThanAccepted', 8, 10);
  expect(await sale.bought(B, 400)).toEqual({ tokens: 3n, cost: 362n });
  await expectError(sale.redeem(B, 3, 362n), 'LessThanAccepted', 361, 362);
  expect(await sale.redeemed(B, 3)).toBe(361n);
  expect(await acme.token.totalSupply()).toBe(10n);
});

test('the multiplier scales the price, and the spread lies on both sides of it', async () => {
  const tracker = await Sale.byFeed(acme, coin, feed, { multiplier: price('0.1'), spreadBps: 250 });
  expect([...(await tracker.offering.prices())]).toEqual([price('10.25'), price('9.75')]);
});

test('what is redeemed can be sold again', async () => {
  expect((await sale.bought(B, ANY)).tokens).toBe(10n);
  await refused(sale.buy(B, 100), 'sold-out');
  await sale.redeem(A, 4);
  expect((await sale.bought(B, ANY)).tokens).toBe(4n);
});

test('a stale, zero, negative, future or absurd price stops both ways', async () => {
  await report(100, START - 3600);
  await sale.buy(A, 100);
  const unusable = [
    [100e8, START - 3601],
    [100e8, START + 1],
    [0, 0],
    [-1, 0],
    [10n ** 26n, 0],
    [2n ** 255n - 1n, 0],
  ];
  for (const [answer, at] of unusable) {
    await feed.report(answer, at);
    await refused(sale.buy(A, 100), 'no-price');
    await refused(sale.redeem(A, 1), 'no-price');
  }
});

test.each([
  ['reverts', 'latestRoundData()', { reverts: true }],
  ['answers too little', 'latestRoundData()', { answer: word(1) }],
  ['burns all its gas', 'latestRoundData()', { gasToBurn: 10_000_000 }],
  ['has 37 decimals', 'decimals()', { answer: word(37) }],
])('a feed that %s gives no price', async (_what, signature, behaviour) => {
  const odd = await outsideFeed(10_000, START);
  const other = await Sale.byFeed(acme, coin, odd);
  await other.buy(A, 100);
  await behave(odd, signature, behaviour);
  await refused(other.buy(A, 100), 'no-price');
});

test('it pays no more than it holds, and only the treasury adds to that', async () => {
  await sale.offering.withdraw(9701);
  await refused(sale.redeem(A, 3), 'insufficient-liquidity');
  await expectError(sale.deposit(1, B), 'NotTreasury', B);
  await sale.deposit(1);
  expect(await sale.redeemed(A, 3)).toBe(300n);
  await report(0.9);
  await refused(sale.redeem(A, 1), 'too-small');
  await refused(sale.redeem(A, 0), 'too-small');
});

test('redemptions outlast the end, but not a pause of the offering or its closing', async () => {
  await travelTo(END);
  await refused(sale.buy(A, 100), 'ended');
  await sale.redeem(A, 1);
  await sale.offering.setPaused(true);
  await refused(sale.redeem(A, 1), 'offering-paused');
  await sale.offering.close();
  await refused(sale.redeem(A, 1), 'offering-closed');
  await refused(sale.deposit(1), 'offering-closed');
});

test('no gate of the token is passed by', async () => {
  await heldBack(11, Code.balance);
  await acme.token.setFrozenTokens(A, 7);
  await heldBack(4, Code.frozen);
  await sale.redeem(A, 1);
  await acme.token.pause();
  await heldBack(1, Code.paused);
  await acme.token.unpause();
  await issuer.write('A', [A], { kycLevel: 0 });
  await heldBack(1, Code.notEligible);
  await issuer.registry.blockWallets([A]);
  await heldBack(1, Code.blocked);
  expect(await acme.token.getFrozenTokens(A)).toBe(7n);
});

test('a lockup holds its tokens back, also beside a cap on receivers', async () => {
  await acme.activate([rule('lockup'), rule('max-balance', { max: '10' })]);
  await acme.lock('A', 'founder', 8);
  await heldBack(3, Code.firstRule);
  await sale.redeem(A, 2);
  expect(await acme.terms.lockedOf(numberOf('A'))).toBe(8n);
});

test('a holding period runs from the purchase', async () => {
  await acme.activate([rule('holding-period', { terms: [{ seconds: DAY }] })]);
  await sale.buy(B, 500);
  await travelTo(START + DAY - 1);
  await heldBack(1, Code.firstRule, B);
  await travelTo(START + DAY);
  await sale.redeem(B, 5);
});

test.each([
  ['blackout', { start: formatTime(START), end: formatTime(START + DAY) }, 1],
  ['deny', {}, 1],
  ['holder-dates', undefined, 1],
  ['manual-approval', { mode: 'required' }, 1],
  ['transfer-limits', { max: '3' }, 4],
  ['volume-limit', { max: '3', period: DAY }, 4],
  ['min-holding', { min: '5' }, 6],
  ['whole-balance', undefined, 9],
  ['min-holders', { min: 1 }, 10],
])('%s holds a redemption back', async (module, params, tokens) => {
  await acme.terms.setHolderDates([[numberOf('A'), START + DAY, 0]]);
  await activateSeeded(rule(module, params));
  await heldBack(tokens, Code.firstRule);
});

test.each([
  ['max-balance', { max: '10' }, 10],
  ['max-holders', { max: 1 }, 1],
  ['min-holding', { min: '5' }, 1],
  ['min-holders', { min: 1 }, 9],
  ['supply-cap', { max: '10' }, 1],
])('%s does not, when it could only object to a receiver', async (module, params, tokens) => {
  await activateSeeded(rule(module, params));
  expect(await sale.redeemed(A, tokens)).toBe(BigInt(100 * tokens));
});

test('redemptions and transfers share a volume limit, which a new period renews', async () => {
  await acme.activate([rule('volume-limit', { max: '4', period: DAY })]);
  await sale.redeem(A, 2);
  await as(A, acme.token).transfer(B, 1);
  await heldBack(2, Code.firstRule);
  await sale.redeem(A, 1);
  expect(await acme.token.detectTransferRestriction(A, B, 1)).toBe(BigInt(Code.firstRule));
  await travelTo(START + DAY);
  await sale.redeem(A, 4);
});

test('redemptions draw a manual approval down', async () => {
  await acme.activate([rule('manual-approval', { mode: 'required' })]);
  await acme.terms.setApproval(A, sale.address, 3, START + DAY);
  await sale.redeem(A, 2);
  await heldBack(2, Code.firstRule);
  await sale.redeem(A, 1);
  await heldBack(1, Code.firstRule);
});

test('the offering is never counted as a holder', async () => {
  await activateSeeded(rule('max-holders', { max: 2 }));
  await sale.redeem(A, 1);
  await as(A, acme.token).transfer(B, 1);
  expect(await acme.token.detectTransferRestriction(A, C, 1)).toBe(BigInt(Code.firstRule));
});

test("only a burner uses up a holder's room, and only by a transfer to itself", async () => {
  const [MINT, TRANSFER] = [1, 2];
  const use = (operation: number, to: string) =>
    as(STRANGER, acme.manager).onMove([operation, ZeroAddress, A, to, 1, 10, 0]);
  await expectError(use(TRANSFER, STRANGER), 'NotToken', STRANGER);
  await as(OWNER, issuer.registry).grantRole(tokenRoleId('BURNER_ROLE', acme.token.target as string), STRANGER);
  await expectError(use(TRANSFER, B), 'NotToken', STRANGER);
  await expectError(use(MINT, STRANGER), 'NotToken', STRANGER);
});

async function activateSeeded(only: object) {
  const { policy, tallies } = await acme.prepare([only]);
  await acme.manager.stageTallies(tallies);
  await acme.manager.seed([A]);
  await acme.manager.setPolicy(policy);
}

test('linking the offering to an investor does not free that investor from the rules', async () => {
  await acme.activate([rule('lockup')]);
  await acme.lock('A', 'founder', 10);
  await issuer.write('A', [A, sale.address]);
  await refused(sale.redeem(A, 1), 'own-investor');
});

test('nothing is burned unless the holder is paid in full', async () => {
  await coin.refuse(A, true);
  await expectError(sale.redeem(A, 1), 'PaymentFailed', coin.target, sale.address, A, 100);
  await coin.refuse(A, false);
  const held = await sale.moneyOf(A);
  await coin.setFee(100);
  await expectError(sale.redeem(A, 1), 'InexactPayment', coin.target, A, held + 100n, held + 99n);
  await coin.setFee(0);
  await coin.setAnswer(Answer.FalseAfterMoving);
  await expectError(sale.redeem(A, 1), 'InexactPayment', coin.target, sale.address, 10_000, 9900);
  await coin.setAnswer(Answer.Nothing);
  expect([await sale.redeemed(A, 1), await sale.tokensOf(A)]).toEqual([100n, 9n]);
});

test('a holder that is paid in the native coin cannot enter again', async () => {
  const native = await Sale.byFeed(acme, null, feed);
  const wallet = await deploy('OddWallet');
  const holder = wallet.target as string;
  await issuer.write('W', [holder]);
  await native.buy(holder, price(300), { payer: C });
  const redeem = native.offering.interface.encodeFunctionData('redeem', [1, 0]);
  await wallet.reenter(native.address, redeem);
  await wallet.execute(native.address, redeem);
  expect(await wallet.reentryAnswer()).toBe(id('ReentrancyGuardReentrantCall()').slice(0, 10));
  expect([await native.tokensOf(holder), await native.moneyOf(holder)]).toEqual([2n, price(100)]);
  await wallet.refuse(true);
  await expectError(
    wallet.execute(native.address, redeem),
    'PaymentFailed',
    ZeroAddress,
    native.address,
    holder,
    price(100),
  );
  await native.offering.withdraw(ANY);
  expect(await native.moneyOf(TREASURY)).toBe(10n ** 45n + price(200));
});
