import { isIP } from 'node:net';
import { InvalidValue } from '@gatehouse/modules';
import ipaddr from 'ipaddr.js';

export type IpAddress = ipaddr.IPv4 | ipaddr.IPv6;

/** An IPv4 address in its IPv6 dress counts as IPv4, since a dual-stack socket reports it so. */
export function readIpAddress(text: string): IpAddress | undefined {
  const bare = text.replace(/%.*/, '');
  return isIP(bare) === 0 ? undefined : ipaddr.process(bare);
}

/** Gives a CIDR range in its shortest spelling. A bare address is the range of itself. */
export function parseIpRange(text: unknown): string {
  const [, host = '', prefix] = (typeof text === 'string' && /^([\da-f:.]+)(?:\/(\d{1,3}))?$/i.exec(text)) || [];
  const width = isIP(host) === 4 ? 32 : 128;
  const bits = Number(prefix ?? width);
  if (isIP(host) === 0 || bits > width) throw new InvalidValue('must be a CIDR range, such as 203.0.113.0/24');
  const address = ipaddr.parse(host);
  if (address.range() === 'ipv4Mapped') throw new InvalidValue('must give an IPv4 range in IPv4 form');
  const number = BigInt(`0x${Buffer.from(address.toByteArray()).toString('hex')}`);
  // 10.1.2.3/8 is more likely a slip than a wish for sixteen million addresses.
  if (number % 2n ** BigInt(width - bits) !== 0n) throw new InvalidValue(`has bits set after its first ${bits}`);
  return `${address.toString()}/${bits}`;
}

export function inIpRanges(address: IpAddress | undefined, ranges: readonly string[]): boolean {
  return ranges.some((range) => {
    const [network, bits] = ipaddr.parseCIDR(range);
    return address?.kind() === network.kind() && address.match(network, bits);
  });
}

export function isWithinIpRanges(range: string, outer: readonly string[]): boolean {
  const [network, bits] = ipaddr.parseCIDR(range);
  return inIpRanges(
    network,
    outer.filter((candidate) => ipaddr.parseCIDR(candidate)[1] <= bits),
  );
}
