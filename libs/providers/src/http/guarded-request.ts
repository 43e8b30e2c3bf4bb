import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { type ClientRequest, request as httpRequest, type RequestOptions } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { hostOf, mayReach, NOT_PUBLIC } from './address-guard';

export class AddressRefused extends Error {
  constructor() {
    super(`The URL ${NOT_PUBLIC}`);
  }
}

/** The system resolves names on a few threads, so a name that hangs gets one of them and no more. */
const lookups = new Map<string, Promise<LookupAddress[]>>();

function resolve(host: string): Promise<LookupAddress[]> {
  // RFC 6761 reserves these for names that never resolve, and asks that no server be troubled with them.
  if (/\.invalid\.?$/.test(host)) return Promise.reject(new Error('A name that ends in .invalid has no address'));
  const addresses = lookups.get(host) ?? lookup(host, { all: true }).finally(() => lookups.delete(host));
  lookups.set(host, addresses);
  return addresses;
}

/** The socket connects to what this gives it, so a name cannot change its answer between the check and the call. */
function guardedLookup(allowedRanges: readonly string[]): LookupFunction {
  return (host, { all }, done) => {
    resolve(host).then(
      (found) => {
        const allowed = found.filter(({ address }) => mayReach(address, allowedRanges));
        const [first] = allowed;
        if (!first) done(new AddressRefused(), '');
        else if (all) done(null, allowed);
        else done(null, first.address, first.family);
      },
      (error: Error) => done(error, ''),
    );
  };
}

/**
 * Opens a request to a URL that an issuer gave, on a connection of its own. It follows no redirect.
 * @throws AddressRefused for a literal address; for a name, that is the request's `error`
 */
export function guardedRequest(
  url: URL,
  allowedRanges: readonly string[],
  options: Pick<RequestOptions, 'method' | 'headers' | 'signal'>,
): ClientRequest {
  const host = hostOf(url);
  // Node looks no literal address up.
  if (isIP(host) !== 0 && !mayReach(host, allowedRanges)) throw new AddressRefused();
  const open = url.protocol === 'https:' ? httpsRequest : httpRequest;
  return open(url, { ...options, lookup: guardedLookup(allowedRanges), agent: false });
}
