import { Contract, parseUnits, Wallet } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { deployCoin } from '../support/coins';
import { type Issuer, newIssuer, type TestToken } from '../support/issuer';
import type { Sandbox } from '../support/sandbox';

export const ISIN = 'US0378331005';
export const usd = (amount: string) => parseUnits(amount, 6);
export const timeOf = (seconds: number) => new Date(seconds * 1000).toISOString();

/** An issuer with a token of 18 decimals, and a treasury that holds a stablecoin of 6. */
export class Desk {
  readonly treasury = randomAddress();
  token: TestToken;
  coin: Contract;
  private readonly keys = new Map<string, Wallet>();

  private constructor(readonly issuer: Issuer) {}

  /** Without a token yet. */
  static async of(issuer: Issuer): Promise<Desk> {
    const desk = new Desk(issuer);
    desk.coin = await deployCoin(await issuer.sandbox.impersonate(randomAddress()));
    await desk.give(desk.treasury, '1000000');
    return desk;
  }

  static async open(sandbox?: Sandbox): Promise<Desk> {
    const issuer = await newIssuer(sandbox);
    const desk = await Desk.of(issuer);
    desk.token = await issuer.createToken({ decimals: 18 });
    await issuer.api('PATCH', desk.token.path, { isin: ISIN });
    await issuer.activate(desk.token);
    return desk;
  }

  async give(wallet: string, dollars: string) {
    await (await this.coin.mint(wallet, usd(dollars))).wait();
  }

  /** A wallet whose key can sign. */
  newWallet(): string {
    const key = new Wallet(`0x${randomAddress().slice(2).padStart(64, '1')}`);
    this.keys.set(key.address, key);
    return key.address;
  }

  /** Investors of one wallet each, by their references, with these holdings. */
  async holders(holdings: Record<string, string>, facts: Record<string, Json> = {}): Promise<Record<string, string>> {
    const wallets: Record<string, string> = {};
    for (const [ref, amount] of Object.entries(holdings)) {
      wallets[ref] = await this.issuer.addInvestor(ref, { wallets: [this.newWallet()], ...facts[ref] });
      if (amount !== '0') await this.issuer.api('POST', `${this.token.path}/mints`, { to: wallets[ref], amount });
    }
    await this.issuer.settle();
    return wallets;
  }

  async send({ from, to, data }: { from: string; to: string; data: string }) {
    await (await (await this.issuer.sandbox.impersonate(from)).sendTransaction({ to, data })).wait();
  }

  /** A write that waits for its operation. */
  write(path: string, body: Json = {}) {
    return this.issuer.api('POST', path, body, { headers: { prefer: 'wait=60' } });
  }

  reach(path: string, status: string): Promise<Json> {
    return until(`${path} to be ${status}`, async () => {
      const { body } = await this.issuer.request('GET', path);
      return body.status === status && body;
    });
  }

  distribution(terms: Json = {}): Json {
    return { amount: '1000', paymentToken: this.coin.target, treasury: this.treasury, ...terms };
  }

  /** Creates a distribution, and gives its path. */
  async distribute(terms: Json = {}): Promise<string> {
    const { id } = await this.issuer.api('POST', `${this.token.path}/distributions`, this.distribution(terms));
    return `${this.token.path}/distributions/${id}`;
  }

  async fund(path: string) {
    for (const call of (await this.reach(path, 'awaiting-funding')).transactions) await this.send(call);
  }

  /** One member of each share, by the investor's reference. */
  async shares(path: string, member = 'status'): Promise<Json> {
    const { items } = await this.issuer.api('GET', `${path}/shares`);
    return Object.fromEntries(items.map((share) => [share.ref, share[member]]));
  }

  trade(terms: Json): Json {
    return { amount: '1.5', paymentToken: this.coin.target, payment: '150.000001', expiresAt: '2099-01-01', ...terms };
  }

  /** Creates a settlement, and gives it with its `path`. */
  async propose(terms: Json): Promise<Json> {
    const settlement = await this.write(`${this.token.path}/settlements`, this.trade(terms));
    return { ...settlement, path: `${this.token.path}/settlements/${settlement.id}` };
  }

  sign(wallet: string, { domain, types, message }: Json): Promise<string> {
    return this.keys.get(wallet).signTypedData(domain, { Settlement: types.Settlement }, message);
  }

  /** A settlement that both have signed and approved, and whose buyer has the money. */
  async agree(terms: Json): Promise<Json> {
    const settlement = await this.propose(terms);
    await this.give(settlement.buyer, settlement.payment);
    for (const party of ['seller', 'buyer']) {
      const signature = await this.sign(settlement[party], settlement.typedData);
      await this.issuer.api('POST', `${settlement.path}/signatures`, { party, signature });
      await this.send(settlement.transactions[party].approve);
    }
    await this.issuer.settle(this.token);
    return settlement;
  }

  dollarsOf(...wallets: string[]): Promise<bigint[]> {
    return Promise.all(wallets.map((wallet) => this.coin.balanceOf(wallet)));
  }

  tokensOf(...wallets: string[]): Promise<bigint[]> {
    const token = new Contract(this.token.contracts.token, this.coin.interface, this.issuer.sandbox.provider);
    return Promise.all(wallets.map((wallet) => token.balanceOf(wallet)));
  }

  /** What the audit log says of a distribution or a settlement, once it has the action `last`. */
  story(path: string, last: string): Promise<Json[]> {
    return until(`the entry ${last}`, async () => {
      const { items } = await this.issuer.api('GET', '/v1/audit?limit=1000');
      const entries = items
        .filter(({ action, details }) => path.endsWith(details.id) && !action.endsWith('.step-queued'))
        .sort((a, b) => a.sequence - b.sequence);
      return entries.some(({ action }) => action === last) && entries;
    });
  }
}
