import { InvalidValue } from './invalid-value';

export const NAME_PATTERN = /^[A-Za-z0-9][A-Za-z0-9._:-]{0,63}$/;

/** Checks the name of a rule, an allowlist, a claim topic or an attester. Such a name is safe in a URL. */
export function parseName(text: unknown): string {
  if (typeof text === 'string' && NAME_PATTERN.test(text)) return text;
  throw new InvalidValue('must be 1 to 64 letters, digits and . _ : -, and start with a letter or a digit');
}
