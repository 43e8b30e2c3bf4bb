import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Json } from '../support/client';

export interface RpcCall {
  method: string;
  params: Json[];
}

/** What the caller gets: a JSON-RPC answer, raw bytes, or a connection that is cut. */
export type Reply =
  | { result: Json; status?: number }
  | { error: { code: number; message: string }; status?: number }
  | { raw: string; status?: number }
  | 'cut';

export type Forward = (call?: RpcCall) => Promise<{ result: Json }>;

/** Returns undefined to leave the call to the next fault, and in the end to the node. */
export type Fault = (call: RpcCall, forward: Forward) => Reply | undefined | Promise<Reply | undefined>;

/** A JSON-RPC URL in front of a real node, which misbehaves as it is told to. */
export async function startFaultyProxy(nodeUrl: string) {
  const faults = new Set<Fault>();
  const calls: RpcCall[] = [];

  async function forward(call: RpcCall) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, ...call });
    const response = await fetch(nodeUrl, { method: 'POST', headers: { 'content-type': 'application/json' }, body });
    return (await response.json()) as { result: Json };
  }

  async function answer({ id, method, params }: RpcCall & { id: number }, response: ServerResponse) {
    const call = { method, params };
    calls.push(call);
    let reply: Reply | undefined;
    for (const fault of [...faults]) reply ??= await fault(call, (other = call) => forward(other));
    reply ??= await forward(call);
    if (reply === 'cut') return response.destroy();
    const { status = 200, ...body } = reply as { status?: number; raw?: string };
    return response.writeHead(status).end(body.raw ?? JSON.stringify({ jsonrpc: '2.0', ...body, id }));
  }

  const server = createServer((request, response) => {
    text(request)
      .then((body) => answer(JSON.parse(body), response))
      .catch(() => response.destroy());
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls,
    /** Returns the function that ends the fault. */
    add(fault: Fault) {
      faults.add(fault);
      return () => void faults.delete(fault);
    },
    /** The fault lasts for its first `count` replies. */
    addFor(count: number, fault: Fault, onStrike?: () => void) {
      const limited: Fault = async (call, next) => {
        const reply = faults.has(limited) ? await fault(call, next) : undefined;
        if (reply !== undefined && faults.has(limited)) {
          onStrike?.();
          if (--count === 0) faults.delete(limited);
        }
        return reply;
      };
      faults.add(limited);
    },
    heal: () => faults.clear(),
    async stop() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

export type FaultyProxy = Awaited<ReturnType<typeof startFaultyProxy>>;
