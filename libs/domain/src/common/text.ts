import { InvalidValue } from '@gatehouse/modules';

export const LONGEST_REF = 128;
export const LONGEST_NAME = 300;
export const LONGEST_REASON = 1000;
export const SYMBOL_PATTERN = /^[A-Za-z0-9][A-Za-z0-9._-]{0,31}$/;

const CONTROL_CHARACTER = /\p{Cc}/u;
const CONTROL_BUT_LAYOUT = /[^\P{Cc}\t\n\r]/u;
const LONE_SURROGATE = /\p{Cs}/u;

/** Whether PostgreSQL can keep the text as it is. */
export function isStorable(text: string): boolean {
  return !text.includes('\0') && !LONE_SURROGATE.test(text);
}

/** Checks free text, and gives it back unchanged. */
export function parseText(text: unknown, longest: number, { multiline = false } = {}): string {
  if (typeof text !== 'string') throw new InvalidValue('must be a string');
  if (text.length > longest) throw new InvalidValue(`must be at most ${longest} characters long`);
  if (text.trim() === '') throw new InvalidValue('must not be blank');
  if ((multiline ? CONTROL_BUT_LAYOUT : CONTROL_CHARACTER).test(text)) {
    throw new InvalidValue('must not contain control characters');
  }
  if (LONE_SURROGATE.test(text)) throw new InvalidValue('must be valid Unicode');
  return text;
}

/** Checks the issuer's own identifier of an investor. It must survive as a segment of a URL's path. */
export function parseRef(text: unknown): string {
  const ref = parseText(text, LONGEST_REF);
  if (ref !== ref.trim()) throw new InvalidValue('must not start or end with a space');
  if (ref === '.' || ref === '..') throw new InvalidValue('must not be "." or ".."');
  return ref;
}

export function parseSymbol(text: unknown): string {
  if (typeof text === 'string' && SYMBOL_PATTERN.test(text)) return text;
  throw new InvalidValue('must be 1 to 32 letters, digits and . _ -, and start with a letter or a digit');
}
