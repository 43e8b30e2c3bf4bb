import { z } from 'zod';
import { WebhookRefused } from '../errors';
import { identifier, label, timeOf } from '../fields';
import { verifiedBody } from '../signatures';
import type { IdentityEvent, SignedRequest } from '../types';

export const DIGESTS = { HMAC_SHA256_HEX: 'sha256', HMAC_SHA512_HEX: 'sha512', HMAC_SHA1_HEX: 'sha1' } as const;

const Event = z.object({
  type: label,
  applicantId: identifier.nullish(),
  externalUserId: z.string().nullish(),
  sandboxMode: z.boolean().nullish(),
  testMode: z.boolean().nullish(),
  createdAtMs: z.string().nullish(),
});

interface Receiver {
  secret: string;
  digest: keyof typeof DIGESTS;
  isSandbox: boolean;
}

/** The request's `x-payload-digest-alg` is not read: its sender does not get to choose a weaker algorithm. */
export function readSumsubWebhook(
  request: SignedRequest,
  { secret, digest, isSandbox }: Receiver,
): IdentityEvent | null {
  const event = verifiedBody(request, { header: 'x-payload-digest', algorithm: DIGESTS[digest], secret }, Event);
  if (!isSandbox && (event.sandboxMode || event.testMode)) {
    throw new WebhookRefused('test-event', 'The signature is right, but a production account takes no test event.');
  }
  if (!event.applicantId || !event.type.startsWith('applicant')) return null;
  return {
    verificationId: event.applicantId,
    externalId: event.externalUserId ?? undefined,
    type: event.type,
    // Despite its name it is a text, in UTC and without a zone.
    occurredAt: timeOf(`${event.createdAtMs?.replace(' ', 'T')}Z`),
  };
}
