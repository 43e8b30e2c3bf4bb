import { createHmac, timingSafeEqual } from 'node:crypto';
import type { ZodType } from 'zod';
import { WebhookRefused } from './errors';
import { jsonOf } from './http/answers';
import type { SignedRequest } from './types';

export interface HmacScheme {
  algorithm: 'sha1' | 'sha256' | 'sha512';
  secret: string;
}

/** Whether a header is the hexadecimal HMAC of the bytes. The comparison takes the same time wherever they differ. */
export function isHmacOf(header: unknown, bytes: Buffer, { algorithm, secret }: HmacScheme): boolean {
  const expected = createHmac(algorithm, secret).update(bytes).digest();
  // Buffer.from stops at the first digit that is none, so a good signature with anything after it would pass.
  if (typeof header !== 'string' || header.length !== 2 * expected.length || !/^[0-9a-f]+$/i.test(header)) return false;
  return timingSafeEqual(Buffer.from(header, 'hex'), expected);
}

/**
 * Parses a webhook's body, but only once its signature holds.
 * @throws WebhookRefused
 */
export function verifiedBody<Body>(
  { bytes, headers }: SignedRequest,
  scheme: HmacScheme & { header: string },
  schema: ZodType<Body>,
): Body {
  if (!isHmacOf(headers[scheme.header], bytes, scheme)) {
    throw new WebhookRefused('bad-signature', `The header ${scheme.header} is not the signature of the body.`);
  }
  const result = schema.safeParse(jsonOf(bytes));
  if (!result.success) throw new WebhookRefused('malformed', 'The body is signed, but is not an event of this vendor.');
  return result.data;
}
