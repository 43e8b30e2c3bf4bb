import { UnreadableFile } from '../findings';
import { counted, FILE_LIMITS } from '../limits';

/** A number as a workbook stores it, with the format that it is shown in. */
export interface NumberCell {
  kind: 'number';
  stored: string;
  format: string;
}

/** A date of a workbook, which knows no time zone and is taken as UTC. */
export interface DateCell {
  kind: 'date';
  seconds: number;
}

/** A cell of a workbook that has no value, although it is not empty. */
export interface BrokenCell {
  kind: 'broken';
  reason: string;
}

/** Text is tidy, and an empty cell is "". */
export type Cell = string | NumberCell | DateCell | BrokenCell;

export interface Row {
  /** As the user sees it: the line that the row starts on, or its number in the sheet. */
  number: number;
  cells: Cell[];
}

export interface Sheet {
  /** Null for a text file. */
  name: string | null;
  /** Null for a workbook. */
  separator: string | null;
  /** Without the empty ones. */
  rows: Row[];
  /** What the user may not see in the sheet. */
  remarks: { row: number; message: string }[];
}

const UNTIDY = /[^\x21-\x7e ]|^ | $| {2}/;
const INVISIBLE = /[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]/g;

/** Drops what nobody sees or means: stray, doubled and non-breaking spaces, marks of direction, split accents. */
export function tidy(text: string): string {
  return UNTIDY.test(text) ? text.replace(INVISIBLE, '').replace(/\s+/g, ' ').trim().normalize('NFC') : text;
}

/** A, B, … Z, AA: a column as a spreadsheet names it. */
export function columnLetters(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetters(Math.floor(index / 26) - 1) + last;
}

export function tooLong(row: number | null, column: number | null): UnreadableFile {
  const message = `a cell is longer than the limit of ${counted(FILE_LIMITS.cellLength)} characters`;
  return new UnreadableFile(message, row, column === null ? null : columnLetters(column));
}

export function tooWide(row: number): UnreadableFile {
  return new UnreadableFile(`the row has more than the limit of ${FILE_LIMITS.columns} columns`, row);
}

export function tooManyRows(row: number): UnreadableFile {
  return new UnreadableFile(`the file has more than the limit of ${counted(FILE_LIMITS.rows)} rows: split it`, row);
}

/** Holds all the sheets of one file to the limits. */
export class RowBudget {
  private rows = 0;
  private cells = 0;

  /** Adds the row to the sheet, unless it is empty. */
  keep(sheet: Sheet, row: Row): void {
    const width = row.cells.findLastIndex((cell) => cell !== '') + 1;
    if (width === 0) return;
    if (width > FILE_LIMITS.columns) throw tooWide(row.number);
    if (row.cells.length > FILE_LIMITS.columns) row.cells = row.cells.slice(0, width);
    this.rows += 1;
    if (this.rows > FILE_LIMITS.rows + FILE_LIMITS.preamble) throw tooManyRows(row.number);
    this.spendCells(row.cells.length, row.number);
    sheet.rows.push(row);
  }

  spendCells(count: number, row: number | null): void {
    this.cells += count;
    if (this.cells <= FILE_LIMITS.cells) return;
    const message = `the file has more than the limit of ${counted(FILE_LIMITS.cells)} cells: split it, or drop columns`;
    throw new UnreadableFile(message, row);
  }
}
