import { isIP } from 'node:net';
import * as ipaddr from 'ipaddr.js';

export const ALLOWED_RANGES_VARIABLE = 'GATEHOUSE_WEBHOOK_ALLOWED_RANGES';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

const GLOBAL_IPV6 = '2000::/3';
/** IPv6 forms that reach the IPv4 address in their last four bytes: mapped, and NAT64. */
const CARRIERS_OF_IPV4 = ['::ffff:0:0/96', '64:ff9b::/96'];
/** What looks public and is not: Azure's host agent, and IPv6 for protocols and for documentation. */
const ALSO_RESERVED = ['168.63.129.16/32', '2001::/23', '3fff::/20'];
const LOOPBACKS = ['127.0.0.1', '::1'];

function isIn(address: Address, ranges: readonly string[]): boolean {
  return ranges.some((range) => {
    const [base, bits] = ipaddr.parseCIDR(range);
    return base.kind() === address.kind() && address.match(base, bits);
  });
}

/** Whether an issuer's URL may lead to an IP address. Only what is known to be public passes, and the ranges given. */
export function mayReach(text: string, allowedRanges: readonly string[]): boolean {
  if (isIP(text) === 0 || text.includes('%')) return false;
  // The URL parser writes "::1.2.3.4" in hexadecimal; as it stands, ipaddr.js would take it for a mapped address.
  const written = ipaddr.parse(isIP(text) === 6 ? hostOf(new URL(`http://[${text}]`)) : text);
  const address = isIn(written, CARRIERS_OF_IPV4) ? ipaddr.fromByteArray(written.toByteArray().slice(-4)) : written;
  if (isIn(address, allowedRanges)) return true;
  if (address.kind() === 'ipv6' && !isIn(address, [GLOBAL_IPV6])) return false;
  return address.range() === 'unicast' && !isIn(address, ALSO_RESERVED);
}

/** Without the brackets of an IPv6 address. The URL parser has already turned forms such as `0x7f.1` into plain ones. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

/** Whether a URL is refused by what it says itself. Other names are judged at each call, by what they resolve to. */
export function isPlainlyPrivate(url: URL, allowedRanges: readonly string[]): boolean {
  const host = hostOf(url);
  if (isIP(host) !== 0) return !mayReach(host, allowedRanges);
  return /(^|\.)localhost\.?$/.test(host) && !LOOPBACKS.some((address) => mayReach(address, allowedRanges));
}

export const NOT_PUBLIC = `leads to an address that is not public, and ${ALLOWED_RANGES_VARIABLE} does not allow it`;
