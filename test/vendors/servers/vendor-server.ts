import { randomBytes } from 'node:crypto';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Caller, Json } from '../../support/client';

export interface Received {
  /** Such as `GET /v2/customers`, without the query. */
  route: string;
  method: string;
  /** The path and the query, as they were on the wire. */
  target: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  raw: string;
  body: Json;
}

export type Reply = [status: number, body: unknown, headers?: Record<string, string>];
/** A reply, in which a text is sent as it is, or whatever a function does with the connection. */
export type Fault = Reply | ((response: ServerResponse) => unknown);

export const HANG: Fault = () => undefined;

export function randomSecret(): string {
  return randomBytes(18).toString('base64');
}

const running = new Set<VendorServer>();

/** Plays a vendor on loopback. A process that calls it needs GATEHOUSE_WEBHOOK_ALLOWED_RANGES=127.0.0.1/32. */
export abstract class VendorServer {
  abstract readonly vendor: string;
  abstract readonly credentials: Record<string, string>;
  readonly options: Record<string, unknown> = {};
  readonly received: Received[] = [];
  baseUrl = '';
  /** Changes each proper answer's body. */
  tamper?: (body: Json, request: Received) => unknown;

  protected readonly basePath: string = '';
  private fault?: { fault: Fault; times: number };
  private readonly connected: Caller[] = [];
  private readonly server = createServer(async (request, response) => {
    const { method = '', url: target = '', headers } = request;
    const { pathname, searchParams: query } = new URL(target, this.baseUrl);
    const raw = await text(request).catch(() => '');
    const body = raw && headers['content-type'] === 'application/json' ? JSON.parse(raw) : undefined;
    const received = { route: `${method} ${pathname}`, method, target, query, headers, raw, body };
    this.received.push(received);
    const reply = this.fault && this.fault.times-- > 0 ? this.fault.fault : this.reply(received);
    if (typeof reply === 'function') return void reply(response);
    const [status, answer, extra] = reply;
    response.writeHead(status, { 'content-type': 'application/json', ...extra });
    response.end(typeof answer === 'string' ? answer : JSON.stringify(answer));
  });

  static async start<Server extends VendorServer>(this: new () => Server): Promise<Server> {
    const vendor = new this();
    await new Promise<void>((resolve) => vendor.server.listen(0, '127.0.0.1', resolve));
    vendor.baseUrl = `http://127.0.0.1:${(vendor.server.address() as AddressInfo).port}${vendor.basePath}`;
    running.add(vendor);
    return vendor;
  }

  static async stopAll() {
    for (const vendor of running) await vendor.stop();
  }

  get account() {
    const { baseUrl, credentials, options } = this;
    return { baseUrl, credentials, options };
  }

  /** Makes this the issuer's vendor, and gives the account. */
  connect(issuer: Caller, fields: object = {}): Promise<Json> {
    this.connected.push(issuer);
    return issuer.api('PUT', `/v1/vendors/${this.vendor}`, { ...this.account, ...fields });
  }

  fail(fault: Fault, times = Infinity) {
    this.fault = { fault, times };
  }

  recover() {
    this.fault = undefined;
  }

  /** The accounts go first, so that nothing is ever sent to a port that someone else has taken since. */
  async stop() {
    running.delete(this);
    for (const issuer of this.connected.splice(0)) {
      await issuer.request('DELETE', `/v1/vendors/${this.vendor}`).catch(() => undefined);
    }
    this.server.close().closeAllConnections();
  }

  /** The vendor's answer to a request that it does not accept as its customer's. */
  protected abstract refusal(request: Received): Reply | undefined;

  protected abstract answer(request: Received): Reply | undefined;

  private reply(request: Received): Reply {
    const [status, body] = this.refusal(request) ?? this.answer(request) ?? [404, { message: 'Not found' }];
    return [status, this.tamper && status < 300 ? this.tamper(structuredClone(body), request) : body];
  }
}

export interface Webhook {
  bytes: Buffer;
  headers: Record<string, string>;
}

export abstract class IdentityServer extends VendorServer {
  abstract sign(body: string): Webhook;

  /** The signed event that tells of a verification as it is now. */
  abstract webhook(id: string): Webhook;

  async deliver(issuer: Caller, { bytes, headers }: Webhook) {
    const { webhookPath } = await issuer.api('GET', `/v1/vendors/${this.vendor}`);
    return issuer.request('POST', webhookPath, bytes, { key: null, headers });
  }

  notify(issuer: Caller, id: string) {
    return this.deliver(issuer, this.webhook(id));
  }
}
