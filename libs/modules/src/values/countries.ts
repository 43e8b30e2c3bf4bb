import { alpha2ToNumeric, getAlpha2Codes } from 'i18n-iso-countries';
import { InvalidValue, quote } from './invalid-value';

const NUMBERS = new Map(Object.keys(getAlpha2Codes()).map((code) => [code, Number(alpha2ToNumeric(code))]));
const CODES = new Map([...NUMBERS].map(([code, number]) => [number, code]));

/** Codes that the EU uses and ISO 3166 does not. */
const USUAL_MISTAKES = new Map([
  ['UK', 'GB'],
  ['EL', 'GR'],
]);

/** Every ISO 3166 alpha-2 code. */
export const COUNTRIES: readonly string[] = [...NUMBERS.keys()].sort();

/** Takes an ISO 3166 alpha-2 code in either case, and gives it in upper case. */
export function parseCountry(text: unknown): string {
  if (typeof text !== 'string' || !/^[A-Za-z]{2}$/.test(text)) {
    throw new InvalidValue('must be a two-letter ISO 3166 country code, such as "DE"');
  }
  const code = text.toUpperCase();
  if (NUMBERS.has(code)) return code;
  const meant = USUAL_MISTAKES.get(code);
  throw new InvalidValue(
    `must be an ISO 3166 country code, and ${quote(text)} is none${meant ? `; did you mean "${meant}"?` : ''}`,
  );
}

/** The ISO 3166 numeric code that the registry stores; 0 for no country. */
export function countryNumber(code: string | null): number {
  return code === null ? 0 : (NUMBERS.get(parseCountry(code)) ?? 0);
}

/** The alpha-2 code of a numeric one; null for 0 and for a number that is no country's. */
export function countryCode(number: number): string | null {
  return CODES.get(number) ?? null;
}
