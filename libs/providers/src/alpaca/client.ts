import { z } from 'zod';
import { VendorError } from '../errors';
import { identifier } from '../fields';
import { type CallPolicy, VendorClient } from '../http/client';
import type { ClientIdField } from './requests';

export const ALPACA_URL = 'https://broker-api.alpaca.markets';

/** The finest quantity of a share that Alpaca moves. */
export const ALPACA_DECIMALS = 9;

export interface AlpacaAccount {
  baseUrl: string;
  /** The issuer's own account, which holds the shares. */
  accountId: string;
  clientIdField: ClientIdField;
  credentials: { keyId: string; secret: string };
}

/** Tokens that have moved on chain for a client. */
interface Movement {
  clientId: string;
  wallet: string;
  transaction: string;
  network: string;
}

export interface MintNotice extends Movement {
  requestId: string;
}

export interface RedeemNotice extends Movement {
  issuerRequestId: string;
  underlying: string;
  token: string;
  quantity: string;
}

const REQUEST = z
  .object({
    tokenization_request_id: identifier,
    issuer_request_id: z.string().nullish(),
    type: z.string(),
    status: z.enum(['pending', 'completed', 'rejected']),
    token_symbol: z.string(),
    qty: z.string(),
    wallet_address: z.string(),
    tx_hash: z.string().nullish(),
  })
  .transform((request) => ({
    requestId: request.tokenization_request_id,
    issuerRequestId: request.issuer_request_id,
    type: request.type,
    status: request.status,
    token: request.token_symbol,
    quantity: request.qty,
    wallet: request.wallet_address,
    transaction: request.tx_hash,
  }));

/** A mint or a redemption, as Alpaca has it. */
export type TokenizationRequest = z.output<typeof REQUEST>;

function hasStatus(error: unknown, ...statuses: number[]): boolean {
  return error instanceof VendorError && statuses.includes(error.answer.status ?? 0);
}

/** The issuer's calls to Alpaca's Instant Tokenization Network. Each throws a `VendorError` if it gets no answer. */
export class AlpacaClient {
  private readonly client: VendorClient;

  constructor(
    private readonly account: AlpacaAccount,
    policy: CallPolicy,
  ) {
    const { keyId, secret } = account.credentials;
    this.client = new VendorClient({
      name: 'Alpaca',
      baseUrl: `${account.baseUrl}/v1/accounts/${encodeURIComponent(account.accountId)}/tokenization`,
      policy,
      authenticate: () => ({
        authorization: `Basic ${Buffer.from(`${keyId}:${secret}`).toString('base64')}`,
        'apca-api-key-id': keyId,
        'apca-api-secret-key': secret,
      }),
    });
  }

  async reportMint(notice: MintNotice): Promise<void> {
    const body = { tokenization_request_id: notice.requestId, ...this.movement(notice) };
    await this.client.call({ method: 'POST', path: '/callback/mint', body, repeatable: false, answer: z.unknown() });
  }

  /** Undefined if Alpaca turns it down and has no request of that id. */
  async redeem(notice: RedeemNotice, idempotencyKey: string): Promise<TokenizationRequest | undefined> {
    const body = {
      issuer_request_id: notice.issuerRequestId,
      underlying_symbol: notice.underlying,
      token_symbol: notice.token,
      qty: notice.quantity,
      ...this.movement(notice),
    };
    const headers = { 'idempotency-key': idempotencyKey };
    try {
      return await this.client.call({
        method: 'POST',
        path: '/callback/redeem',
        body,
        headers,
        repeatable: true,
        answer: REQUEST,
      });
    } catch (error) {
      // These are also the answers to an id that it has seen, and to the replay of a request that it has rejected.
      if (hasStatus(error, 400, 409, 422)) return this.findByIssuerId(notice.issuerRequestId);
      throw error;
    }
  }

  find(requestId: string): Promise<TokenizationRequest | undefined> {
    return this.read(`/requests/${encodeURIComponent(requestId)}`);
  }

  findByIssuerId(issuerRequestId: string): Promise<TokenizationRequest | undefined> {
    return this.read(`/requests:by_issuer_request_id?issuer_request_id=${encodeURIComponent(issuerRequestId)}`);
  }

  private async read(path: string): Promise<TokenizationRequest | undefined> {
    try {
      return await this.client.get(path, REQUEST);
    } catch (error) {
      if (hasStatus(error, 404)) return undefined;
      throw error;
    }
  }

  private movement({ clientId, wallet, transaction, network }: Movement): object {
    return { [this.account.clientIdField]: clientId, wallet_address: wallet, tx_hash: transaction, network };
  }
}
