import { createHash } from 'node:crypto';
import { z } from 'zod';

function matching(pattern: RegExp, message: string): z.ZodString {
  return z.string({ error: ({ input }) => (input === undefined ? 'is required' : message) }).regex(pattern, message);
}

/** It goes into a header, where a line break would start another. */
export const secret = matching(/^[\x21-\x7e]{1,512}$/, 'must be 1 to 512 printable ASCII characters, without spaces');

/** The name of something that the issuer has set up at the vendor. */
export const label = matching(/^[^\p{Cc}\p{Cs}]{1,128}$/u, 'must be 1 to 128 characters of text');

/** It goes into a path, where a slash or two dots would lead elsewhere. */
export const identifier = matching(/^\w[\w.:-]{0,127}$/, 'must be 1 to 128 letters, digits and _ . : -');

const FRACTION = 'must be a number from 0 to 1';
export const fraction = z.number(FRACTION).min(0, FRACTION).max(1, FRACTION);

export function choice<const Options extends readonly string[]>(
  options: Options,
): z.ZodEnum<z.core.util.ToEnum<Options[number]>> {
  return z.enum(options, `must be one of ${options.join(', ')}`);
}

/** An applicant is sent there. */
export const link = z.url({ protocol: /^https?$/ }).max(4000);

/** An answer about another address than the one asked for is no answer. */
export function sameAddress(address: string): z.ZodString {
  return z.string().refine((given) => given.toLowerCase() === address.toLowerCase());
}

export function fingerprintOf(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

export function distinct<Item>(items: Item[]): Item[] {
  return [...new Set(items)].sort();
}

/** Null for what is no time, or none that a database would take. */
export function timeOf(text: string | null | undefined): Date | null {
  const time = /^[12]\d{3}-/.test(text ?? '') ? new Date(text ?? '') : null;
  return time && !Number.isNaN(time.getTime()) ? time : null;
}
