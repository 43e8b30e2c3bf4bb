import { createHash, generateKeyPairSync, randomUUID, verify } from 'node:crypto';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Wallet } from 'ethers';
import type { Json } from '../support/client';

/** What happens to the next transaction that is created. */
export interface Fate {
  /** Its state stays this, and it is not sent. */
  stays?: { status: string; subStatus?: string; txHash?: string };
  /** It is created, and the answer is a 502. */
  losesAnswer?: boolean;
  /** It is sent, and its hash is never told. */
  hidesHash?: boolean;
}

/** Fireblocks' transaction API as it is documented, on loopback, with one vault account that sends to a real chain. */
export class FireblocksServer {
  private readonly keys = generateKeyPairSync('rsa', { modulusLength: 2048 });
  readonly apiKey = randomUUID();
  readonly secretKey = this.keys.privateKey.export({ type: 'pkcs8', format: 'pem' }) as string;
  readonly fates: Fate[] = [];
  readonly transactions: Json[] = [];
  readonly unauthorised: string[] = [];
  duplicates = 0;
  /** So many lookups do not find what exists, as on a replica that lags. */
  blindLookups = 0;
  down = false;
  private readonly nonces = new Set<string>();
  private sending: Promise<unknown> = Promise.resolve();
  private readonly server = createServer(async (request, response) => {
    const [status, body] = await this.answer(request, await text(request).catch(() => ''));
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });

  constructor(private readonly vault: Wallet) {}

  async listen(): Promise<string> {
    await new Promise<void>((resolve) => this.server.listen(0, '127.0.0.1', resolve));
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}/v1`;
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  send(transaction: Json, hidesHash = false): Promise<unknown> {
    const { destination, extraParameters, gasLimit } = transaction.request;
    return (this.sending = this.sending.then(async () => {
      const call = { to: destination.oneTimeAddress.address, data: extraParameters.contractCallData, gasLimit };
      const sent = await this.vault.sendTransaction(call);
      await sent.wait();
      transaction.state = hidesHash ? { status: 'BROADCASTING' } : { status: 'COMPLETED', txHash: sent.hash };
    }));
  }

  private async answer(request: IncomingMessage, body: string): Promise<[number, object]> {
    if (this.down) return [503, { message: 'Service unavailable' }];
    const route = `${request.method} ${request.url}`;
    if (!this.isAuthentic(request, body)) {
      this.unauthorised.push(route);
      return [401, { message: 'Unauthorized', code: -7 }];
    }
    if (route === 'GET /v1/vault/accounts/7/ETH_TEST5/addresses_paginated') {
      return [200, { addresses: [{ address: this.vault.address }] }];
    }
    if (route === 'POST /v1/transactions') return this.create(JSON.parse(body));
    for (const transaction of this.transactions) {
      const { id, state } = transaction;
      if (route === `GET /v1/transactions/external_tx_id/${transaction.request.externalTxId}`) {
        if (this.blindLookups === 0) return [200, { id, txHash: '', ...state }];
        this.blindLookups--;
      }
      if (route === `POST /v1/transactions/${id}/cancel`) {
        transaction.state = { status: 'CANCELLED', subStatus: 'CANCELLED_BY_USER' };
        return [200, { success: true }];
      }
    }
    return [404, { message: 'Not found', code: 404 }];
  }

  private async create(request: Json): Promise<[number, object]> {
    const { operation, assetId, amount, source, externalTxId } = request;
    if ([operation, assetId, amount, source.type, source.id].join() !== 'CONTRACT_CALL,ETH_TEST5,0,VAULT_ACCOUNT,7') {
      return [400, { message: 'Invalid request', code: 1400 }];
    }
    if (this.transactions.some((other) => other.request.externalTxId === externalTxId)) {
      this.duplicates++;
      return [400, { message: 'The external tx id already exists', code: 1438 }];
    }
    const { stays, losesAnswer, hidesHash } = this.fates.shift() ?? {};
    const transaction = { id: randomUUID(), request, state: stays ?? { status: 'QUEUED' } };
    this.transactions.push(transaction);
    if (!stays) await this.send(transaction, hidesHash);
    return losesAnswer ? [502, { message: 'Bad gateway' }] : [200, { id: transaction.id, status: 'SUBMITTED' }];
  }

  private isAuthentic({ headers, url }: IncomingMessage, body: string): boolean {
    const [header = '', payload = '', signature = ''] = (headers.authorization ?? '').replace('Bearer ', '').split('.');
    const signed = Buffer.from(`${header}.${payload}`);
    if (!verify('sha256', signed, this.keys.publicKey, Buffer.from(signature, 'base64url'))) return false;
    const [{ alg }, claims] = [header, payload].map((part) => JSON.parse(Buffer.from(part, 'base64url').toString()));
    const isFresh = !this.nonces.has(claims.nonce) && claims.exp > Date.now() / 1000 && claims.exp < claims.iat + 30;
    this.nonces.add(claims.nonce);
    return (
      alg === 'RS256' &&
      isFresh &&
      headers['x-api-key'] === this.apiKey &&
      claims.sub === this.apiKey &&
      claims.uri === url &&
      claims.bodyHash === createHash('sha256').update(body).digest('hex')
    );
  }
}
