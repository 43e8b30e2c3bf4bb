import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { until } from '../../apps/cli/src/sandbox/wait';
import type { Json } from '../support/client';
import type { Issuer } from '../support/issuer';

export interface Received {
  headers: IncomingHttpHeaders & Record<string, string>;
  body: string;
  event: Json;
}

const running: Receiver[] = [];

/** An issuer's own system, on loopback, with an endpoint that leads to it. */
export class Receiver {
  readonly received: Received[] = [];
  endpoint: Json;
  answer: (response: ServerResponse) => void = (response) => response.writeHead(204).end();
  private readonly server = createServer((request, response) => {
    void text(request).then((body) => {
      this.received.push({ headers: request.headers as Received['headers'], body, event: JSON.parse(body) });
      this.answer(response);
    });
  });

  private constructor(private readonly issuer: Issuer) {}

  static async of(issuer: Issuer, events?: string[], host = '127.0.0.1'): Promise<Receiver> {
    const receiver = new Receiver(issuer);
    running.push(receiver);
    await new Promise<void>((resolve) => receiver.server.listen(0, '127.0.0.1', resolve));
    const url = `http://${host}:${(receiver.server.address() as AddressInfo).port}/hooks?token=private`;
    receiver.endpoint = await issuer.api('POST', '/v1/webhooks', { url, events });
    return receiver;
  }

  /** The endpoints go first, so that nothing is ever posted to a port that someone else has taken since. */
  static async stopAll() {
    for (const receiver of running.splice(0)) {
      await receiver.issuer.request('DELETE', `/v1/webhooks/${receiver.endpoint.id}`);
      receiver.server.close().closeAllConnections();
    }
  }

  get types(): string[] {
    return this.received.map(({ event }) => event.type);
  }

  api(method: string, route = '', body?: unknown) {
    return this.issuer.api(method, `/v1/webhooks/${this.endpoint.id}${route}`, body);
  }

  /** The first event of a type, once it has come. */
  async event(type: string) {
    return (await until(type, () => this.received.find(({ event }) => event.type === type))).event;
  }

  count(count: number) {
    return until(`${count} events`, () => this.received.length >= count && this.received);
  }

  delivery(id: string, holds: (delivery: Json) => boolean = ({ status }) => status !== 'pending') {
    return until('a delivery', async () => {
      const delivery = await this.api('GET', `/deliveries/${id}`);
      return holds(delivery) && delivery;
    });
  }

  /** Sends a test event, and gives its delivery once it has ended. */
  async test() {
    return this.delivery((await this.api('POST', '/test')).id);
  }
}
