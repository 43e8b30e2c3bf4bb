import { BadCell, shown } from '../findings';
import type { NumberCell } from '../sheets/sheet';
import { SPREADSHEET_DIGITS } from './amounts';
import { bareName, type CellReader, type ColumnContext, type ColumnType, type FilledCell, plainText } from './column';

const AS_TEXT = 'format the column as text, and enter it again';
const SPREADSHEET_NOTATION = /^\d(?:[.,]\d+)?E\+\d\d$/i;

/** A number as the spreadsheet shows it, where its format is zeros and fixed text, such as 00000 or "INV-"000. */
function asShown({ stored, format }: NumberCell): string {
  const value = Number(stored);
  if (Math.abs(value) >= 10 ** SPREADSHEET_DIGITS) {
    throw new BadCell(`was turned into a number by a spreadsheet, and has lost digits: ${AS_TEXT}`);
  }
  const parts: string[] = format.match(/"[^"]*"|\\.|./g) ?? [];
  const simple = parts.includes('0') && parts.every((part) => part.length > 1 || /[0 /-]/.test(part));
  if (!simple || !Number.isInteger(value) || value < 0) return String(value);
  const places = parts.filter((part) => part === '0').length;
  const digits = String(value).padStart(places, '0');
  let used = 0;
  const fill = (): string => digits.slice(used, (used += used === 0 ? digits.length - places + 1 : 1));
  return parts.map((part) => (part === '0' ? fill() : part.replace(/^["\\]|"$/g, ''))).join('');
}

function textOf(cell: FilledCell): string {
  if (typeof cell === 'string') return cell;
  if (cell.kind === 'number') return asShown(cell);
  throw new BadCell(`was turned into a date by a spreadsheet: ${AS_TEXT}`);
}

export function text(): CellReader<string> {
  return { read: textOf };
}

/** Text that identifies something, so that every character counts, leading zeros too. */
export function reference(): CellReader<string> {
  return {
    read(cell) {
      const value = textOf(cell);
      if (!SPREADSHEET_NOTATION.test(value)) return value;
      throw new BadCell(`${shown(value)} was turned into a number by a spreadsheet, and has lost digits: ${AS_TEXT}`);
    },
  };
}

/** The text of a blockchain address, for the caller to check. */
export function addressText(): CellReader<string> {
  return {
    read(cell) {
      const isNumber = typeof cell !== 'string' || SPREADSHEET_NOTATION.test(cell) || /^\d{41,}$/.test(cell);
      if (isNumber) throw new BadCell(`was turned into a number by a spreadsheet, and the address is lost: ${AS_TEXT}`);
      return cell.startsWith('0X') ? `0x${cell.slice(2)}` : cell;
    },
  };
}

/** One of some values, each under any of its spellings. */
export function oneOf<Value>(spellings: [Value, string[]][], expected: string): ColumnType<Value> {
  const key = (word: string): string => word.toLowerCase().replace(/(?<=\p{L})[ _-](?=\p{L})|(?<=^\d)[.,]0+$/gu, '');
  const values = new Map(spellings.flatMap(([value, words]) => words.map((word) => [key(word), value] as const)));
  return () => ({
    read(cell) {
      const word = plainText(cell, expected);
      const value = values.get(key(word));
      if (value === undefined) throw new BadCell(`must be ${expected}, and is ${shown(word)}`);
      return value;
    },
  });
}

/** Excel saves TRUE and FALSE in the language of its edition. */
export const boolean = oneOf(
  [
    [true, 'yes y true t 1 ja oui wahr vrai verdadero vero waar verdadeiro'.split(' ')],
    [false, 'no n false f 0 nein non falsch faux falso onwaar'.split(' ')],
  ],
  'yes or no, true or false, or 1 or 0',
);

export function wholeNumber(least: number, most: number): ColumnType<number> {
  const expected = `a whole number from ${least} to ${most}`;
  return () => ({
    read(cell) {
      const digits = plainText(cell, expected);
      const value = /^\d+(?:[.,]00?)?$|^\d(?:\.\d+)?e\+?0?\d$/i.test(digits) ? Number(digits.replace(',', '.')) : NaN;
      if (Number.isInteger(value) && value >= least && value <= most) return value;
      throw new BadCell(`must be ${expected}, and is ${shown(digits)}`);
    },
  });
}

const UNITS: [RegExp, number][] = [
  [/^(?:s|secs?|seconds?)$/, 1],
  [/^(?:mins?|minutes?)$/, 60],
  [/^(?:h|hrs?|hours?)$/, 3600],
  [/^(?:d|days?)$/, 86_400],
  [/^(?:w|weeks?)$/, 604_800],
];

/** Seconds, from "90 days" or a bare number. That counts seconds, or days under a header such as "Cliff (days)". */
export function span({ header }: ColumnContext): CellReader<number> {
  const usualUnit = bareName(header).endsWith('days') ? 'days' : 'seconds';
  const expected = `a whole number of ${usualUnit}, or a span such as "90 days"`;
  return {
    read(cell) {
      const words = plainText(cell, expected).toLowerCase();
      // A spreadsheet may group the digits. Spans have no fractions, so a mark before three digits can only do that.
      const match = /^(\d{1,12}|[1-9]\d{0,2}(?:[,. '’]\d{3}){1,3})(?:[.,]00?)? ?([a-z]*)$/.exec(words);
      const [, digits = '', unit = ''] = match ?? [];
      if (/^(?:mo|y)/.test(unit)) throw new BadCell('must be in days, since months and years differ in length');
      const length = UNITS.find(([names]) => names.test(unit || usualUnit))?.[1];
      const mayBeFraction = length !== 1 && /^\d+[.,]\d{3}$/.test(digits);
      if (!match || !length || mayBeFraction) throw new BadCell(`must be ${expected}, and is ${shown(words)}`);
      return Number(digits.replace(/\D/g, '')) * length;
    },
  };
}
