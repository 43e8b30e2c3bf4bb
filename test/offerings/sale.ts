import { OBSTACLES, tokenRoleId } from '@gatehouse/chain';
import { type Contract, MaxUint256, parseEther, ZeroAddress } from 'ethers';
import { A, A2, B, C, D, type Security } from '../contracts/issuer';
import { address, as, coinsOf, DAY, deploy, expectError, OWNER, setCoins, START } from '../contracts/network';

export const TREASURY = address('treasury');
export const END = START + 30 * DAY;
export const FUNDS = 10n ** 45n;
export const ANY = MaxUint256;
export const price = (text: string | number) => parseEther(String(text));

export const refused = (attempt: Promise<unknown>, obstacle: string) =>
  expectError(attempt, 'OfferingRefused', obstacle);

export const namesOf = (mask: bigint) => OBSTACLES.filter((_name, bit) => (mask >> BigInt(bit)) & 1n);

/** An offering's contract with its roles. A, A2, B, C, D and the treasury have money, and have approved it. */
export class Sale {
  private constructor(
    readonly security: Security,
    readonly offering: Contract,
    /** Null for the native coin. */
    readonly coin: Contract | null,
  ) {}

  static tiered(security: Security, coin: Contract | null, tiers: [bigint | number, bigint][], terms = {}) {
    return Sale.open('TieredOffering', security, coin, tiers, terms);
  }

  static byFeed(security: Security, coin: Contract | null, feed: Contract, pricing = {}, terms = {}) {
    const usual = { feed: feed.target, maxAge: 3600, multiplier: price(1), spreadBps: 0, cap: 10n ** 30n };
    return Sale.open('FeedOffering', security, coin, { ...usual, ...pricing }, terms);
  }

  private static async open(name: string, security: Security, coin: Contract | null, pricing: object, terms: object) {
    const token = security.token.target as string;
    const usual = {
      token,
      paymentToken: coin?.target ?? ZeroAddress,
      paymentDecimals: (await coin?.decimals()) ?? 18,
      treasury: TREASURY,
      start: 0,
      end: END,
      minInvestment: 0,
      nonAccreditedLimit: ANY,
    };
    const sale = new Sale(security, await deploy(name, { ...usual, ...terms }, pricing), coin);
    const registry = as(OWNER, security.issuer.registry);
    await registry.grantRole(tokenRoleId('MINTER_ROLE', token), sale.address);
    if (name === 'FeedOffering') await registry.grantRole(tokenRoleId('BURNER_ROLE', token), sale.address);
    for (const wallet of [A, A2, B, C, D, TREASURY]) await sale.fund(wallet);
    return sale;
  }

  get address() {
    return this.offering.target as string;
  }

  async fund(wallet: string) {
    if (!this.coin) return setCoins(wallet, FUNDS);
    await this.coin.mint(wallet, FUNDS);
    await as(wallet, this.coin).approve(this.address, ANY);
  }

  moneyOf(wallet: string): Promise<bigint> {
    return this.coin ? this.coin.balanceOf(wallet) : coinsOf(wallet);
  }

  tokensOf(wallet: string): Promise<bigint> {
    return this.security.token.balanceOf(wallet);
  }

  buy(buyer: string, payment: bigint | number, { payer = buyer, least = 0n, most = ANY } = {}) {
    return as(payer, this.offering).buy(buyer, payment, least, most, { value: this.coin ? 0 : payment });
  }

  /** What a purchase gave and took. */
  async bought(...args: Parameters<Sale['buy']>) {
    const [buyer, , { payer = buyer } = {}] = args;
    const [tokens, money] = [await this.tokensOf(buyer), await this.moneyOf(payer)];
    await this.buy(...args);
    return { tokens: (await this.tokensOf(buyer)) - tokens, cost: money - (await this.moneyOf(payer)) };
  }

  redeem(holder: string, tokens: bigint | number, least = 0n) {
    return as(holder, this.offering).redeem(tokens, least);
  }

  /** What a redemption paid. */
  async redeemed(holder: string, tokens: bigint | number) {
    const before = await this.moneyOf(holder);
    await this.redeem(holder, tokens);
    return (await this.moneyOf(holder)) - before;
  }

  deposit(amount: bigint | number, from = TREASURY) {
    return as(from, this.offering).deposit(amount, { value: this.coin ? 0 : amount });
  }
}
