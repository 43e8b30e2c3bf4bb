import type { Contract } from 'ethers';
import fc from 'fast-check';
import { A, A2, B, C, D, Issuer, numberOf, rule, type Security } from '../contracts/issuer';
import { deploy, useChain } from '../contracts/network';
import { ANY, Sale, TREASURY } from './sale';

const SEED = Number(process.env.OFFERING_SEED ?? 20_301);
const RUNS = Number(process.env.OFFERING_RUNS ?? 16);
const WALLETS = [A, B, A, B, A2, C, D];
/** A2 is nobody's, C is blocked, and D is barred. */
const ADMITTED = [A, B];
const MAX_BALANCE_IN_TOKENS = 400n;

const securities = new Map<number, Security>();
let feed: Contract;

useChain(async () => {
  const issuer = await Issuer.create();
  for (const decimals of [0, 2, 18]) {
    const security = await issuer.addToken(`D${decimals}`, decimals);
    await security.activate([rule('max-balance', { max: String(MAX_BALANCE_IN_TOKENS * 10n ** BigInt(decimals)) })]);
    securities.set(decimals, security);
  }
  await issuer.registry.blockWallets([C]);
  feed = await deploy('PlayFeed');
});

/** Of every size from a millionth to thousands, with digits that divide nothing. */
const awkward = (unit: bigint) =>
  fc
    .tuple(fc.bigInt(10n ** 19n, 10n ** 20n), fc.integer({ min: 16, max: 22 }))
    .map(([digits, shift]) => (digits * unit) / 10n ** BigInt(shift) + 1n);
const PRICE = awkward(10n ** 18n);
const share = fc.integer({ min: 1, max: 1000 });
const wallet = fc.constantFrom(...WALLETS);

const story = fc.record({
  decimals: fc.constantFrom(0, 2, 18),
  paymentDecimals: fc.constantFrom(0, 6, 18, 36, null),
  byFeed: fc.boolean(),
  prices: fc.array(PRICE, { minLength: 1, maxLength: 4 }),
  spreadBps: fc.constantFrom(0, 37),
  steps: fc.array(
    fc.record({
      act: fc.constantFrom('buy', 'buy', 'buy', 'redeem', 'redeem', 'report', 'deposit', 'withdraw'),
      wallet,
      payer: fc.option(wallet, { freq: 2 }),
      share,
      answer: fc.bigInt(5n * 10n ** 7n, 2n * 10n ** 8n),
    }),
    { minLength: 10, maxLength: 10 },
  ),
});
type Story = typeof story extends fc.Arbitrary<infer Value> ? Value : never;

const seen = { purchases: 0, refusals: 0, redemptions: 0 };

async function play({ decimals, paymentDecimals, byFeed, prices, spreadBps, steps }: Story) {
  const security = securities.get(decimals)!;
  const coin = paymentDecimals === null ? null : await deploy('OddCoin', paymentDecimals);
  const [tokenUnit, moneyUnit] = [10n ** BigInt(decimals), 10n ** BigInt(paymentDecimals ?? 18)];
  const tierSize = 37n * tokenUnit;
  let answer = 10n ** 8n;
  await feed.report(answer, 0);
  const sale = byFeed
    ? await Sale.byFeed(security, coin, feed, { multiplier: prices[0], spreadBps, cap: 4n * tierSize })
    : await Sale.tiered(
        security,
        coin,
        prices.map((price) => [tierSize, price]),
      );
  const { offering } = sale;
  await offering.setBars([[numberOf('D'), true]]);

  // The exact worth of tokens in base units of money, times SCALE. It shares no rounding with the contract.
  const SCALE = tokenUnit * 10n ** 30n;
  const worth = (from: bigint, tokens: bigint, side: number) => {
    if (byFeed) return tokens * moneyUnit * prices[0] * answer * BigInt(10_000 + side * spreadBps);
    const overlap = (index: bigint) => {
      const [low, high] = [index * tierSize, (index + 1n) * tierSize];
      const count = (from + tokens < high ? from + tokens : high) - (from > low ? from : low);
      return count > 0n ? count : 0n;
    };
    return prices.reduce((sum, price, index) => sum + overlap(BigInt(index)) * price * moneyUnit * 10n ** 12n, 0n);
  };
  const everyone = [...new Set(WALLETS), TREASURY, sale.address];
  const allMoney = async () => (await Promise.all(everyone.map((each) => sale.moneyOf(each)))).reduce((a, b) => a + b);
  const [moneyAtFirst, supplyAtFirst] = [await allMoney(), await security.token.totalSupply()];
  const books = { raised: 0n, paidOut: 0n, deposited: 0n, withdrawn: 0n, sold: 0n, redeemed: 0n };

  for (const step of steps) {
    const part = (whole: bigint) => (whole * BigInt(step.share)) / 1000n;
    const budget = part((60n * prices[0] * moneyUnit) / 10n ** 18n) + 1n;
    if (step.act === 'buy') {
      const payer = step.payer ?? step.wallet;
      const quote = await offering.quotePurchase(payer, step.wallet, budget, ANY);
      const done = await sale.bought(step.wallet, budget, { payer, least: quote.tokens }).catch(() => null);
      expect(done).toEqual(
        quote.obstacles + quote.refusals === 0n ? { tokens: quote.tokens, cost: quote.money } : null,
      );
      seen[done ? 'purchases' : 'refusals']++;
      if (!done) continue;
      expect(ADMITTED).toEqual(expect.arrayContaining([step.wallet, payer]));
      expect(await sale.tokensOf(step.wallet)).toBeLessThanOrEqual(MAX_BALANCE_IN_TOKENS * tokenUnit);
      expect(done.cost).toBeLessThanOrEqual(budget);
      const exact = worth(books.sold, done.tokens, 1);
      expect(done.cost * SCALE).toBeGreaterThanOrEqual(exact);
      // At most a base unit for each tier, and the last digit of a feed's price.
      expect(done.cost * SCALE - exact).toBeLessThan(4n * SCALE + done.tokens * moneyUnit * 10n ** 12n);
      books.raised += done.cost;
      books.sold += done.tokens;
    } else if (step.act === 'redeem' && byFeed) {
      const tokens = part(await sale.tokensOf(step.wallet)) / 4n + 1n;
      const quote = await offering.quoteRedemption(step.wallet, tokens);
      const paid = await sale.redeemed(step.wallet, tokens).catch(() => null);
      expect(paid).toBe(quote.obstacles + quote.refusals === 0n ? quote.money : null);
      if (paid === null) continue;
      seen.redemptions++;
      expect(paid * SCALE).toBeLessThanOrEqual(worth(0n, tokens, -1));
      books.paidOut += paid;
      books.redeemed += tokens;
    } else if (step.act === 'deposit' && byFeed) {
      await sale.deposit(budget);
      books.deposited += budget;
    } else if (step.act === 'withdraw') {
      const amount = part(await offering.balance());
      await offering.withdraw(amount);
      books.withdrawn += amount;
    } else await feed.report((answer = step.answer), 0);
  }

  expect(await sale.moneyOf(sale.address)).toBe(books.raised + books.deposited - books.paidOut - books.withdrawn);
  expect(await allMoney()).toBe(moneyAtFirst);
  expect(await security.token.totalSupply()).toBe(supplyAtFirst + books.sold - books.redeemed);
  for (const [name, total] of Object.entries(books))
    expect([name, (await offering[name]?.()) ?? 0n]).toEqual([name, total]);
}

test('money adds up, quotes come true, rounding favours the issuer, and only the admitted get tokens', async () => {
  await fc.assert(fc.asyncProperty(story, play), { seed: SEED, numRuns: RUNS, endOnFailure: true, unbiased: true });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(2);
}, 3_600_000);
