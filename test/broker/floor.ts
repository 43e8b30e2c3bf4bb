import { randomUUID } from 'node:crypto';
import { Desk, LOOPBACK } from '../orders/desk';
import type { Json } from '../support/client';
import type { Sandbox } from '../support/sandbox';
import { AlpacaServer } from './alpaca-server';

export const ASSET = { underlying: 'AAPL', network: 'base' };

export interface Client {
  ref: string;
  wallet: string;
  id: string;
}

/** A desk whose token is offered through a broker, and that broker's side of the calls. */
export class Floor {
  apiKey = '';

  private constructor(
    readonly desk: Desk,
    readonly alpaca: AlpacaServer,
  ) {}

  static async open(sandbox: Sandbox, rules?: object[]): Promise<Floor> {
    const floor = new Floor(await Desk.open(sandbox, rules), await AlpacaServer.start());
    floor.apiKey = (await floor.connect()).apiKey;
    await floor.offer();
    return floor;
  }

  connect(fields = {}) {
    const { baseUrl, accountId, credentials } = this.alpaca;
    return this.desk.issuer.api('PUT', '/v1/broker', { ...LOOPBACK, baseUrl, accountId, credentials, ...fields });
  }

  offer(fields = {}) {
    return this.desk.issuer.api('PUT', `${this.desk.token.path}/broker-asset`, { ...ASSET, ...fields });
  }

  /** Calls the issuer as Alpaca does. */
  async call(path: string, body?: unknown, key = this.apiKey): Promise<[status: number, body: Json]> {
    const options = { key: null, headers: { 'X-API-KEY': key } };
    const answer = await this.desk.issuer.request(body === undefined ? 'GET' : 'POST', path, body, options);
    return [answer.status, answer.body];
  }

  /** Sends a message twice at once, and expects the same answer. */
  async twice(path: string, body: unknown) {
    const [first, second] = await Promise.all([this.call(path, body), this.call(path, body)]);
    expect(second).toEqual(first);
    return first;
  }

  async client(holding?: string): Promise<Client> {
    const investor = await (holding ? this.desk.holder(holding) : this.desk.investor());
    const email = `${investor.ref}@example.com`;
    await this.desk.issuer.api('PUT', `/v1/broker/clients/${investor.ref}`, { email });
    const [, { client_id: id }] = await this.call('/accounts/connect', { email, account: randomUUID() });
    return { ...investor, id };
  }

  request({ id, wallet }: Client, fields = {}) {
    return {
      tokenization_request_id: randomUUID(),
      qty: '1.5',
      underlying_symbol: ASSET.underlying,
      token_symbol: this.desk.token.symbol,
      network: ASSET.network,
      [this.alpaca.clientIdField]: id,
      wallet_address: wallet,
      ...fields,
    };
  }

  /** Has a mint accepted, and gives its two ids. */
  async ask(client: Client, fields = {}) {
    const request = this.request(client, fields);
    const [status, body] = await this.twice('/inkind/issuance', request);
    expect([status, body.status]).toEqual([200, 'created']);
    const ids = { tokenization_request_id: request.tokenization_request_id, issuer_request_id: body.issuer_request_id };
    this.alpaca.requests.set(ids.tokenization_request_id, {
      ...request,
      ...ids,
      type: 'mint',
      status: 'pending',
      tx_hash: '',
    });
    return ids;
  }

  journal(ids: object, status = 'completed') {
    return this.twice('/inkind/issuance/confirm', { ...ids, status });
  }

  issuance({ issuer_request_id: id }: Json, ...statuses: string[]) {
    return this.desk.reaches(`/v1/broker/issuances/${id}`, ...statuses);
  }

  handle({ issuer_request_id: id }: Json, action: string) {
    return this.desk.issuer.request('POST', `/v1/broker/issuances/${id}/${action}`, { reason: 'Looked at' });
  }
}
