import { inIpRanges, type IpAddress, readIpAddress } from '@gatehouse/domain/common';
import type { FastifyRequest } from 'fastify';

/** Some proxies add the port, as in `203.0.113.7:4711` or `[2001:db8::7]:4711`. */
function readHop(text: string): IpAddress | undefined {
  const hop = text.trim();
  return readIpAddress(/^\[(.+)](?::\d+)?$/.exec(hop)?.[1] ?? /^([\d.]+):\d+$/.exec(hop)?.[1] ?? hop);
}

/**
 * The nearest address that is not one of our proxies. Each proxy appends its peer to `X-Forwarded-For`, so whatever
 * stands further left is the client's own claim. Undefined if a proxy passed on something that is no address.
 */
export function clientAddress(request: FastifyRequest, trustedProxies: readonly string[]): IpAddress | undefined {
  const hops = request.headers['x-forwarded-for']?.toString().split(',') ?? [];
  let address = readIpAddress(request.socket.remoteAddress ?? '');
  while (hops.length > 0 && inIpRanges(address, trustedProxies)) address = readHop(hops.pop() ?? '');
  return address;
}

/** What counts as one source: a single IPv6 subscriber has a whole /64. */
export function sourceOf(address: IpAddress | undefined): string {
  return address ? Buffer.from(address.toByteArray().slice(0, 8)).toString('hex') : 'unknown';
}
