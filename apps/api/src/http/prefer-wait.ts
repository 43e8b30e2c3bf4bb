import { invalidInput } from '@gatehouse/domain/common';
import type { FastifyRequest } from 'fastify';

export const LONGEST_WAIT_SECONDS = 120;

/** The seconds of `Prefer: wait=`, cut to the longest wait. Other preferences are ignored, as RFC 7240 asks. */
export function preferredWait({ headers }: FastifyRequest): number | undefined {
  const preference = /(?:^|,)\s*wait\s*=([^,;]*)/i.exec(String(headers.prefer ?? ''))?.[1];
  if (preference === undefined) return undefined;
  const seconds = /^"?(\d+)"?$/.exec(preference.trim())?.[1];
  if (seconds === undefined) {
    throw invalidInput([{ path: 'Prefer', message: 'must give whole seconds, such as wait=30' }]);
  }
  return Math.min(Number(seconds), LONGEST_WAIT_SECONDS);
}

export function operationIdOf(answer: unknown): string | undefined {
  return (answer as { operation?: { id?: string } } | null | undefined)?.operation?.id;
}
