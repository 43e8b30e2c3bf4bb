import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { messageOf } from '../common';
import type { WebhookSettings } from '../settings';
import { hostOf, mayReach, NOT_PUBLIC } from './address-guard';

export interface PostResult {
  /** Null where there was no answer, and then `error` says why. */
  status: number | null;
  error: string | null;
  retryAfterSeconds?: number;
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
function guardedLookup(allowedRanges: string[]): LookupFunction {
  return (host, { all }, done) => {
    resolve(host).then(
      (found) => {
        const allowed = found.filter(({ address }) => mayReach(address, allowedRanges));
        const [first] = allowed;
        if (!first) done(new Error(`The URL ${NOT_PUBLIC}`), '');
        else if (all) done(null, allowed);
        else done(null, first.address, first.family);
      },
      (error: Error) => done(error, ''),
    );
  };
}

/** Posts once, and follows no redirect. Only the head of the answer is read, which Node limits to 16 KiB. */
export function post(
  message: { url: string; headers: Record<string, string>; body: string },
  { allowedRanges, timeoutMs }: WebhookSettings,
  signal: AbortSignal,
): Promise<PostResult> {
  const url = new URL(message.url);
  const host = hostOf(url);
  // Node looks no literal address up.
  if (isIP(host) !== 0 && !mayReach(host, allowedRanges)) {
    return Promise.resolve({ status: null, error: `The URL ${NOT_PUBLIC}` });
  }
  return new Promise((settle) => {
    const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method: 'POST',
      headers: { ...message.headers, 'content-type': 'application/json', 'user-agent': 'Gatehouse' },
      lookup: guardedLookup(allowedRanges),
      agent: false,
      signal,
    });
    const end = (result: PostResult): void => {
      clearTimeout(timer);
      settle(result);
      request.destroy();
    };
    const fail = (error: string): void => end({ status: null, error });
    const timer = setTimeout(() => fail(`No answer within ${timeoutMs} ms`), timeoutMs);
    request
      .on('response', ({ statusCode = null, headers }) => {
        const wait = headers['retry-after'] ?? '';
        end({ status: statusCode, error: null, retryAfterSeconds: /^\d+$/.test(wait) ? Number(wait) : undefined });
      })
      .on('error', (error) => fail(messageOf(error instanceof AggregateError ? error.errors[0] : error)))
      .on('close', () => fail('The connection closed without an answer'))
      .end(message.body);
  });
}
