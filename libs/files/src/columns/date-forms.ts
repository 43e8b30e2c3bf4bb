import { BadCell, shown } from '../findings';
import { serialToSeconds } from '../sheets/worksheet';
import type { DateOrder } from './column';
import type { Readings } from './convention';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const TIME_OF_DAY =
  /(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d{1,12})?)? ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt)? ?(?:([+-])(\d\d)(?::?(\d\d))?)?$/;
const YEAR_FIRST = /^(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?$/;
const IN_ANY_ORDER = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const DAY = '(?<day>\\d\\d?)(?:st|nd|rd|th)?';
const MONTH = '(?<month>[a-z]{3,9})';
const WORDED = [
  new RegExp(`^${DAY}[-/. ]*(?:of )?${MONTH}[-/., ]*(?<year>\\d{4}|\\d\\d)$`),
  new RegExp(`^${MONTH}[-/. ]*${DAY}[-/., ]+(?<year>\\d{4}|\\d\\d)$`),
  new RegExp(`^(?<year>\\d{4})[-/. ]+${MONTH}[-/. ]+${DAY}$`),
];
const LONGEST_DATE = 64;

/** A date whose meaning depends on the order of its numbers. */
export interface OrderedDate {
  readings: Readings<DateOrder, number>;
  dotted: boolean;
  /** Whether the first or the second number is too large for a month. */
  showsItsOrder: boolean;
}

/** Undefined for a day that does not exist. */
function midnight(year: number, month: number, day: number): number | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 1000 : undefined;
}

/** No time here is before 1970, so 00 to 69 can only be of this century; 99 may be 1999 or 2099. */
function fullYear(digits: string): number | undefined {
  if (digits.length === 4) return Number(digits);
  return digits.length === 2 && Number(digits) < 70 ? 2000 + Number(digits) : undefined;
}

function existing(text: string, year: string, month: number, day: number): number {
  const full = fullYear(year);
  if (full === undefined) throw new BadCell(`${shown(text)} does not say its century: write the year with four digits`);
  const seconds = midnight(full, month, day);
  if (seconds === undefined) throw new BadCell(`${shown(text)} names a day that does not exist`);
  return seconds;
}

function secondsAfterMidnightUtc(match: RegExpExecArray, text: string): number {
  const field = (index: number): number => Number(match[index] ?? 0);
  const half = match[4];
  if (field(1) > (half ? 12 : 23) || field(2) > 59 || field(3) > 59 || field(6) > 23 || field(7) > 59) {
    throw new BadCell(`${shown(text)} names a time of day or an offset that does not exist`);
  }
  const hour = half ? (field(1) % 12) + (half === 'p' ? 12 : 0) : field(1);
  const offset = (match[5] === '-' ? -1 : 1) * (field(6) * 3600 + field(7) * 60);
  return hour * 3600 + field(2) * 60 + field(3) - offset;
}

function inAnyOrder(match: RegExpExecArray, time: number, text: string): OrderedDate {
  const [, first = '', mark, second = '', third = ''] = match;
  const readings: Readings<DateOrder, number> = new Map();
  const offer = (order: DateOrder, year: string, month: string, day: string): void => {
    const full = fullYear(year);
    const seconds = full === undefined ? undefined : midnight(full, Number(month), Number(day));
    if (seconds !== undefined) readings.set(order, seconds + time);
  };
  offer('dmy', third, second, first);
  offer('mdy', third, first, second);
  if (third.length === 2) offer('ymd', first, second, third);
  if (readings.size === 0) existing(text, third, Number(second), Number(first));
  return { readings, dotted: mark === '.', showsItsOrder: Number(first) > 12 || Number(second) > 12 };
}

/** The three kinds of number that stand for a date differ in length. */
function fromNumber(text: string): number | undefined {
  if (/^(?:\d{5}|2958465)(?:[.,]\d+)?$/.test(text)) return serialToSeconds(Number(text.replace(',', '.')));
  const compact = /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (compact) return existing(text, compact[1] ?? '', Number(compact[2]), Number(compact[3]));
  return /^\d{9,11}$/.test(text) ? Number(text) : undefined;
}

function fromWords(date: string, text: string): number | undefined {
  for (const form of WORDED) {
    const { day, month = '', year = '' } = form.exec(date.replace(WEEKDAY, ''))?.groups ?? {};
    const number = MONTHS.findIndex((name) => name.startsWith(month)) + 1;
    if (day !== undefined && number > 0) return existing(text, year, number, Number(day));
  }
  return undefined;
}

/** Gives Unix seconds where the text alone settles them. A time without an offset is UTC. */
export function parseDate(text: string): number | OrderedDate {
  const lower = text
    .slice(0, LONGEST_DATE)
    .toLowerCase()
    .replace(/[\u2010-\u2015\u2212]/g, '-');
  const clock = TIME_OF_DAY.exec(lower);
  const date = clock ? lower.slice(0, clock.index) : lower;
  const time = clock ? secondsAfterMidnightUtc(clock, text) : 0;

  const iso = YEAR_FIRST.exec(date);
  if (iso) return existing(text, iso[1] ?? '', Number(iso[3]), Number(iso[4])) + time;
  const numbers = IN_ANY_ORDER.exec(date);
  if (numbers) return inAnyOrder(numbers, time, text);
  const seconds = (clock ? undefined : fromNumber(date)) ?? fromWords(date, text);
  if (seconds !== undefined) return seconds + time;
  throw new BadCell(`must be a date such as 2030-06-01 or 2030-06-01T09:30:00Z, and is ${shown(text)}`);
}
