import type { Contract } from 'ethers';
import { REASON, WAIT } from '../access/people';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { deployCoin, deployFeed } from '../support/coins';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';
import type { Sandbox } from '../support/sandbox';

/** An issuer with a token of 18 decimals, a stablecoin of 6, a feed at 100, and two investors who have money. */
export class Market {
  readonly treasury = randomAddress();
  issuer: Issuer;
  token: TestToken;
  coin: Contract;
  feed: Contract;
  alice: string;
  bob: string;

  async open(sandbox?: Sandbox): Promise<this> {
    const issuer = (this.issuer = await newIssuer(sandbox));
    const signer = await issuer.sandbox.impersonate(this.treasury);
    [this.coin, this.feed] = [await deployCoin(signer), await deployFeed(signer)];
    await (await this.coin.mint(this.treasury, 10n ** 12n)).wait();
    [this.alice, this.bob] = [await this.addBuyer('alice', { accredited: true }), await this.addBuyer('bob')];
    this.token = await issuer.createToken({ decimals: 18 });
    await issuer.activate(this.token, {
      ...KYC_ONLY,
      rules: [{ module: 'lockup' }, { module: 'max-holders', params: { max: 9 } }],
    });
    return this;
  }

  async addBuyer(ref: string, facts = {}): Promise<string> {
    const wallet = await this.issuer.addInvestor(ref, facts);
    await (await this.coin.mint(wallet, 10n ** 12n)).wait();
    return wallet;
  }

  /** Of a capped offering of 1,000 at 12.5, unless they say otherwise. */
  terms(terms: Json = {}) {
    const usual = { kind: 'capped', paymentToken: this.coin.target, treasury: this.treasury, end: '2099-01-01' };
    const priced = {
      capped: { cap: '1000', price: '12.5' },
      feed: { cap: '1000', feed: this.feed.target, maxAge: 3600 },
    };
    return { ...usual, ...priced[terms.kind ?? 'capped'], ...terms };
  }

  async offer(terms = {}): Promise<Offer> {
    return new Offer(this, await this.issuer.api('POST', `${this.token.path}/offerings`, this.terms(terms), WAIT));
  }

  /** Sends a transaction as a quote gives it. */
  async send({ from, ...transaction }: Json) {
    const signer = await this.issuer.sandbox.impersonate(from);
    return (await (await signer.sendTransaction(transaction)).wait())!;
  }

  /** The audit entries whose action starts so, oldest first. */
  async entries(prefix: string): Promise<Json[]> {
    const { items } = await this.issuer.api('GET', '/v1/audit?limit=1000');
    return items.filter(({ action }) => action.startsWith(prefix)).reverse();
  }

  async rolesOf(account: string): Promise<string[]> {
    const { accounts } = await this.issuer.api('GET', '/v1/registries/local');
    return accounts.find((held) => held.account === account)?.roles.sort() ?? [];
  }
}

export class Offer {
  readonly path: string;

  constructor(
    private readonly market: Market,
    readonly created: Json,
  ) {
    this.path = `${market.token.path}/offerings/${created.id}`;
  }

  get(route = ''): Promise<Json> {
    return this.market.issuer.api('GET', `${this.path}${route}`);
  }

  post(route: string, body: object = REASON): Promise<Json> {
    return this.market.issuer.api('POST', `${this.path}/${route}`, body, WAIT);
  }

  /** The codes of a purchase quote's reasons. */
  async refusals(question: object, route = 'quotes'): Promise<string[]> {
    return (await this.post(route, question)).reasons.map(({ code }) => code);
  }

  /** Gets a quote, sends its transactions, and waits for the ledger. */
  async trade(question: object, route = 'quotes'): Promise<Json> {
    const quote = await this.post(route, question);
    expect(quote.reasons ?? []).toEqual([]);
    if (quote.approval) await this.market.send(quote.approval);
    const { hash } = await this.market.send(quote.transaction);
    await this.market.issuer.settle();
    return { ...quote, hash };
  }
}
