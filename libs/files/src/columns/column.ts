import { BadCell } from '../findings';
import type { BrokenCell, Cell } from '../sheets/sheet';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What the caller says about a file that does not say it itself. */
export interface Conventions {
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
}

export interface ColumnContext extends Conventions {
  /** As it was typed. */
  header: string;
  /** Null for a workbook. */
  separator: string | null;
  warn(row: number, message: string): void;
}

export type FilledCell = Exclude<Cell, BrokenCell>;

/** Reads the cells of one column. `survey` sees all of them before `read` sees the first. */
export interface CellReader<Value> {
  survey?(cell: FilledCell, row: number): void;
  /** Throws `BadCell`. */
  read(cell: FilledCell, row: number): Value;
}

export type ColumnType<Value> = (context: ColumnContext) => CellReader<Value>;

/** Passes each value on to a further check, which throws `BadCell`. */
export function refine<From, To>(type: ColumnType<From>, check: (value: From) => To): ColumnType<To> {
  return (context) => {
    const reader = type(context);
    return { survey: reader.survey?.bind(reader), read: (cell, row) => check(reader.read(cell, row)) };
  };
}

/** Takes some words, such as "never", for no value at all. */
export function orNull<Value>(words: RegExp, type: ColumnType<Value>): ColumnType<Value | null> {
  const isNull = (cell: FilledCell): boolean =>
    typeof cell === 'string' ? words.test(cell) : cell.kind === 'number' && words.test(cell.stored);
  return (context) => {
    const reader = type(context);
    return { survey: reader.survey?.bind(reader), read: (cell, row) => (isNull(cell) ? null : reader.read(cell, row)) };
  };
}

/** The characters of a cell that should hold a code or a number, with full-width forms made plain. */
export function plainText(cell: FilledCell, expected: string): string {
  if (typeof cell === 'string') return /^[ -~]*$/.test(cell) ? cell : narrow(cell);
  if (cell.kind === 'number') return String(Number(cell.stored));
  throw new BadCell(`must be ${expected}, and the spreadsheet holds a date here`);
}

/** Not NFKC, which would read 10² as 102. */
function narrow(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0));
}

/** A name without its case, accents, spacing and punctuation. */
export function bareName(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}
