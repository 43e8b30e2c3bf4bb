import { InvalidValue } from './invalid-value';

export const DAY = 86_400;

/** 9999-12-31T23:59:59Z, the last time that RFC 3339 can write. It fits the contracts' 40 bits. */
export const LATEST_TIME = 253_402_300_799;

/** The longest span that a policy or a lockup may name: 1,000 years, so that a time plus a span fits 40 bits too. */
export const LONGEST_SPAN = 365_250 * DAY;

const TIME = /^(\d{4})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d):(\d\d)(?:\.\d{1,12})?(?:[Zz]|([+-])(\d\d):(\d\d)))?$/;

/**
 * Turns an RFC 3339 time, or a bare date (00:00 UTC), into Unix seconds. A chain's clock has no fractions of a second,
 * so they are dropped.
 */
export function parseTime(text: unknown): number {
  const match = typeof text === 'string' ? TIME.exec(text) : null;
  if (!match) {
    throw new InvalidValue('must be a date or an RFC 3339 time, such as "2030-06-01" or "2030-06-01T09:30:00Z"');
  }
  const field = (index: number): number => Number(match[index] ?? 0);
  const date = new Date(0);
  date.setUTCFullYear(field(1), field(2) - 1, field(3));
  if (date.getUTCMonth() !== field(2) - 1 || date.getUTCDate() !== field(3)) {
    throw new InvalidValue(`names a day that does not exist: ${match[0].slice(0, 10)}`);
  }
  if (field(4) > 23 || field(5) > 59 || field(6) > 59 || field(8) > 23 || field(9) > 59) {
    throw new InvalidValue('names a time of day or an offset that does not exist');
  }
  const offset = (match[7] === '-' ? -1 : 1) * (field(8) * 3600 + field(9) * 60);
  const seconds = date.getTime() / 1000 + field(4) * 3600 + field(5) * 60 + field(6) - offset;
  if (seconds < 0 || seconds > LATEST_TIME) throw new InvalidValue('must be in the years 1970 to 9999');
  return seconds;
}

/** All checks of one second write the same time. */
let lastWritten = { seconds: NaN, text: '' };

/** Writes Unix seconds as "2030-06-01T09:30:00Z". */
export function formatTime(seconds: number): string {
  if (seconds !== lastWritten.seconds)
    lastWritten = { seconds, text: new Date(seconds * 1000).toISOString().replace('.000Z', 'Z') };
  return lastWritten.text;
}

const UNITS = [
  ['day', DAY],
  ['hour', 3600],
  ['minute', 60],
] as const;

/** Writes a span in the largest unit that divides it: "3 days", "90 seconds". */
export function formatSpan(seconds: number): string {
  const [unit, length] = UNITS.find(([, size]) => seconds > 0 && seconds % size === 0) ?? ['second', 1];
  return plural(seconds / length, unit);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The earliest of some times, where null means never. */
export function earliest(times: Iterable<number | null>): number | null {
  let first: number | null = null;
  for (const time of times) if (time !== null && (first === null || time < first)) first = time;
  return first;
}
