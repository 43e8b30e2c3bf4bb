import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { Json } from '../support/client';
import { randomSecret, type Received, type Reply, VendorServer } from '../vendors/servers/vendor-server';

const MOVEMENT = ['network', 'tx_hash', 'wallet_address'];
const MINT = [...MOVEMENT, 'tokenization_request_id'];
const REDEEM = [...MOVEMENT, 'issuer_request_id', 'qty', 'token_symbol', 'underlying_symbol'];

/** Plays Alpaca's Broker API, and refuses what it would. */
export class AlpacaServer extends VendorServer {
  readonly vendor = 'alpaca';
  readonly credentials = { keyId: randomUUID(), secret: randomSecret() };
  readonly accountId = randomUUID();
  /** By `tokenization_request_id`. */
  readonly requests = new Map<string, Json>();
  /** The bodies of the callbacks that it has accepted. */
  readonly accepted: Json[] = [];
  clientIdField = 'client_id';
  /** What becomes of a new redemption. */
  redeems: 'pending' | 'completed' | 'rejected' | 'refused' = 'completed';
  /** Runs when a callback has had its effect, before it is answered. */
  onAccepted?: (body: Json) => void;
  private readonly keys = new Map<string, { raw: string; request?: Json }>();

  redemption({ id }: Json): Json {
    return [...this.requests.values()].find(({ issuer_request_id }) => issuer_request_id === id);
  }

  protected refusal({ headers }: Received): Reply | undefined {
    const { keyId, secret } = this.credentials;
    const given = [headers.authorization, headers['apca-api-key-id'], headers['apca-api-secret-key']];
    return isDeepStrictEqual(given, [`Basic ${btoa(`${keyId}:${secret}`)}`, keyId, secret])
      ? undefined
      : [401, { message: 'unauthorized' }];
  }

  protected answer(received: Received): Reply | undefined {
    const route = received.route.replace(` /v1/accounts/${this.accountId}/tokenization/`, ' ');
    if (route === 'POST callback/mint') return this.mint(received.body);
    if (route === 'POST callback/redeem') return this.redeem(received);
    const found =
      route === 'GET requests:by_issuer_request_id'
        ? this.redemption({ id: received.query.get('issuer_request_id') })
        : this.requests.get(route.replace('GET requests/', ''));
    return found && [200, found];
  }

  private isWellFormed(body: Json, members: string[]): boolean {
    const hasMembers = isDeepStrictEqual(Object.keys(body ?? {}).sort(), [...members, this.clientIdField].sort());
    return (
      hasMembers &&
      Object.values(body).every((value) => typeof value === 'string') &&
      /^0x[0-9a-f]{64}$/.test(body.tx_hash)
    );
  }

  private mint(body: Json): Reply {
    const request = this.requests.get(body?.tokenization_request_id);
    if (!request || !this.isWellFormed(body, MINT)) return [422, { message: 'invalid' }];
    const agrees = ['network', 'wallet_address', this.clientIdField].every(
      (member) => body[member] === request[member],
    );
    if (!agrees || request.status !== 'pending') return [400, { message: 'cannot confirm' }];
    Object.assign(request, { status: 'completed', tx_hash: body.tx_hash });
    this.accept(body);
    return [200, {}];
  }

  private redeem({ body, raw, headers }: Received): Reply {
    const key = String(headers['idempotency-key'] ?? '');
    if (!/^[!-~]{1,128}$/.test(key)) return [400, { message: 'malformed key' }];
    const first = this.keys.get(key);
    if (first && first.raw !== raw) return [422, { message: 'another body' }];
    if (first) return !first.request || first.request.status === 'rejected' ? [400, {}] : [200, first.request];
    if (!this.isWellFormed(body, REDEEM) || !/^\d+(\.\d{1,9})?$/.test(body.qty)) return [422, { message: 'invalid' }];
    if (this.redemption({ id: body.issuer_request_id })) return [422, { message: 'issuer_request_id is used' }];
    if (this.redeems === 'refused') return this.keys.set(key, { raw }) && [400, { message: 'refused' }];

    const request = {
      ...body,
      tokenization_request_id: randomUUID(),
      type: 'redeem',
      status: this.redeems,
      issuer: 'test',
    };
    this.requests.set(request.tokenization_request_id, request);
    this.keys.set(key, { raw, request });
    this.accept(body);
    return [200, { ...request, status: 'pending', tx_hash: '' }];
  }

  private accept(body: Json) {
    this.accepted.push(body);
    this.onAccepted?.(body);
  }
}
