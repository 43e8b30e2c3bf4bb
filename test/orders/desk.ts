import { randomUUID } from 'node:crypto';
import { Contract, parseUnits } from 'ethers';
import { Webhook } from 'standardwebhooks';
import { until } from '../../apps/cli/src/sandbox/wait';
import { keyFrom, REASON, WAIT } from '../access/people';
import type { Json } from '../support/client';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';
import type { Sandbox } from '../support/sandbox';

export const LOOPBACK = { cidrs: ['127.0.0.1/32'] };

const ERC20 = [
  'function transfer(address, uint256) returns (bool)',
  'function balanceOf(address) view returns (uint256)',
  'function totalSupply() view returns (uint256)',
];

export const tokens = (amount: string | number) => parseUnits(String(amount), 18);

/** An issuer with a token of 18 decimals, a bank, and a redemption wallet. */
export class Desk {
  issuer!: Issuer;
  token!: TestToken;
  contract!: Contract;
  bank: Json;
  vault!: string;

  static async open(sandbox?: Sandbox, rules: object[] = []): Promise<Desk> {
    const desk = new Desk();
    const issuer = (desk.issuer = await newIssuer(sandbox));
    desk.vault = await issuer.addInvestor('vault');
    desk.token = await issuer.createToken({ decimals: 18 });
    await issuer.activate(desk.token, { ...KYC_ONLY, rules });
    desk.contract = new Contract(desk.token.contracts.token, ERC20, issuer.sandbox.provider);
    desk.bank = await issuer.api('PUT', '/v1/bank', LOOPBACK);
    await issuer.api('PUT', `${desk.token.path}/redemption-wallet`, { wallet: desk.vault });
    return desk;
  }

  async investor(facts: Json = {}) {
    const ref = `investor-${randomUUID()}`;
    return { ref, wallet: await this.issuer.addInvestor(ref, facts) };
  }

  async holder(amount = '100', facts: Json = {}) {
    const investor = await this.investor(facts);
    await this.issuer.api('POST', `${this.token.path}/mints`, { to: investor.wallet, amount }, WAIT);
    return investor;
  }

  block(ref: string, verb = 'block') {
    return this.issuer.api('POST', `/v1/investors/${ref}/${verb}`, REASON);
  }

  /** Switches four eyes on, and gives the two people. */
  async fourEyes(rules = {}) {
    const people = [await keyFrom(this.issuer, ['admin']), await keyFrom(this.issuer, ['admin'])];
    await this.issuer.api('PATCH', '/v1/four-eyes', { enabled: true, ...rules });
    return people;
  }

  /** For ten tokens at 12.50 EUR, unless `terms` say otherwise. */
  order(ref: string, terms = {}): Promise<Json> {
    return this.issuer.api('POST', `${this.token.path}/orders`, {
      ref,
      amount: '10',
      price: '12.50',
      currency: 'EUR',
      ...terms,
    });
  }

  /** Signs with a library that is not ours. */
  post(message: object | string, { secret = this.bank.secret, at = new Date(), headers = {} } = {}) {
    const body = typeof message === 'string' ? message : JSON.stringify(message);
    const id = `msg_${randomUUID()}`;
    const signed = {
      'webhook-id': id,
      'webhook-timestamp': String(Math.floor(at.getTime() / 1000)),
      'webhook-signature': new Webhook(secret).sign(id, at, body),
    };
    return this.issuer.request('POST', this.bank.webhookPath, Buffer.from(body), {
      key: null,
      headers: { ...signed, ...headers },
    });
  }

  /** Pays what is due, unless `fields` say otherwise, and gives the receipt. */
  async pay(order: Json, fields = {}): Promise<Json> {
    const { status, body } = await this.post({ ...messageFor(order), ...fields });
    expect(status).toBe(200);
    return body;
  }

  decide(payment: Json, action: string, body = {}) {
    return this.issuer.request('POST', `/v1/payments/${payment.id}/${action}`, { ...REASON, ...body }, WAIT);
  }

  /** Reads something until it has one of the statuses. */
  reaches(path: string, ...statuses: string[]): Promise<Json> {
    return until(`${path} to be ${statuses.join(' or ')}`, async () => {
      const found = await this.issuer.api('GET', path);
      return statuses.includes(found.status) && found;
    });
  }

  payment({ id }: Json, ...statuses: string[]) {
    return this.reaches(`/v1/payments/${id}`, ...statuses);
  }

  /** A holder's own transfer into the redemption wallet. Gives its hash. */
  async send(from: string, amount: string | number, to = this.vault): Promise<string> {
    const signer = await this.issuer.sandbox.impersonate(from);
    return (await (await (this.contract.connect(signer) as Contract).transfer(to, tokens(amount))).wait()).hash;
  }

  async redemptionsIn(transaction: string): Promise<Json[]> {
    return (await this.issuer.api('GET', `${this.token.path}/redemptions?transaction=${transaction}`)).items;
  }

  /** The redemption of a transaction, once it has one of the statuses. */
  redemption(transaction: string, ...statuses: string[]): Promise<Json> {
    return until(`the redemption to be ${statuses.join(' or ')}`, async () =>
      (await this.redemptionsIn(transaction)).find(({ status }) => statuses.includes(status)),
    );
  }

  handle({ id }: Json, action: string, body = {}) {
    return this.issuer.request('POST', `${this.token.path}/redemptions/${id}/${action}`, { ...REASON, ...body }, WAIT);
  }

  /** The entries with this action whose details name something by its id. */
  async audited(action: string, { id }: Json): Promise<Json[]> {
    const { items } = await this.issuer.api('GET', `/v1/audit?action=${action}&limit=1000`);
    return items.filter((entry) => JSON.stringify([entry.subject, entry.details]).includes(id));
  }
}

export function messageFor({ total, currency, reference }: Json) {
  return { id: randomUUID(), amount: total, currency, reference };
}
