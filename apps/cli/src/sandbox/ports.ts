import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';

export const LOOPBACK = '127.0.0.1';

/** Gives `wanted` if nothing listens on it, or any free loopback port for 0. Otherwise throws the system's error. */
export async function freePort(wanted = 0): Promise<number> {
  const server = createServer((socket) => socket.destroy()).listen(wanted, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
