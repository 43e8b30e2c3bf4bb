import type { IncomingHttpHeaders } from 'node:http';
import type { ZodType } from 'zod';
import { VendorError } from '../errors';
import type { WireAnswer } from './exchange';

const LONGEST_RETRY_AFTER_MS = 3_600_000;
const LONGEST_SHOWN_PATH = 100;
const UNSTORABLE = /[\0\p{Cs}]/gu;
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Undefined for what is not JSON. Characters that PostgreSQL cannot store are replaced. */
export function jsonOf(bytes: Buffer): unknown {
  try {
    return JSON.parse(utf8.decode(bytes), (_, value: unknown) =>
      typeof value === 'string' ? value.replace(UNSTORABLE, '\ufffd') : value,
    );
  } catch {
    return undefined;
  }
}

/** From `Retry-After`, in seconds or as a date, or else from the Unix time at which a rate limit's window ends. */
function retryAfterMs(headers: IncomingHttpHeaders, status: number): number | undefined {
  const after = headers['retry-after'] ?? '';
  const reset = status === 429 ? Number(headers['x-ratelimit-reset']) * 1000 - Date.now() : NaN;
  const waits = [/^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now(), reset];
  const wait = waits.find((each) => each >= 0);
  return wait === undefined ? undefined : Math.min(wait, LONGEST_RETRY_AFTER_MS);
}

/** The body is left out: vendors repeat names and keys in their errors. */
export function errorOfStatus(vendor: string, { status, headers }: WireAnswer): VendorError {
  const answer = { status, retryAfterMs: retryAfterMs(headers, status) };
  const said = `${vendor} answered ${status}`;
  if (status === 429) return new VendorError('rate-limited', `${said}: its rate limit or quota is used up.`, answer);
  if (status === 401 || status === 403) {
    return new VendorError('unauthorized', `${said}: it does not accept the credentials.`, answer);
  }
  if (status >= 500 || status === 408) return new VendorError('server-error', `${said}.`, answer);
  if (status >= 400) return new VendorError('rejected', `${said}: it refuses the request.`, answer);
  return new VendorError('malformed', `${said}, and redirects are not followed.`, answer);
}

export function validated<Answer>(vendor: string, bytes: Buffer, schema: ZodType<Answer>): Answer {
  const json = jsonOf(bytes);
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  if (json === undefined) throw new VendorError('malformed', `${vendor} answered with something other than JSON.`);
  const path = result.error.issues[0]?.path.join('.').slice(0, LONGEST_SHOWN_PATH);
  throw new VendorError('malformed', `The answer of ${vendor} is not as expected${path ? ` at ${path}` : ''}.`);
}
