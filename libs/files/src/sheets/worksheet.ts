import { FILE_LIMITS } from '../limits';
import { type Archive, damaged } from './archive';
import { type Cell, type Row, type RowBudget, type Sheet, tidy, tooLong, tooWide } from './sheet';

export interface Style {
  format: string;
  isDate: boolean;
}

export interface WorkbookContext {
  /** Old Macs count days from 1904, and everything else from 1900. */
  from1904: boolean;
  styles: Style[];
  strings: (string | null)[];
  budget: RowBudget;
}

const MOST_REMARKS = 20;
const STORED_NUMBER = /^[+-]?(?:\d{1,400}(?:\.\d{0,400})?|\.\d{1,400})(?:e[+-]?\d{1,3})?$/i;

/** Turns a spreadsheet's count of days into Unix seconds. */
export function serialToSeconds(days: number, from1904 = false): number {
  return Math.round((days - (from1904 ? 24_107 : 25_569)) * 86_400);
}

function unescapeText(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** Joins the runs of a text that is formatted in parts, without the reading aids that Japanese editions add. */
export class RichText {
  private text = '';
  private inReadingAid = false;

  open(name: string): void {
    if (name === 'rPh') this.inReadingAid = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.inReadingAid = false;
    if (name === 't' && !this.inReadingAid && this.text.length <= FILE_LIMITS.cellLength) {
      this.text += unescapeText(text);
    }
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text;
  }
}

interface StoredCell {
  column: number;
  type: string;
  style: number;
  value: string | undefined;
  hasFormula: boolean;
}

function columnIndex(reference: string): number {
  const letters = /^[A-Z]{1,3}(?=\d)/.exec(reference)?.[0];
  if (letters === undefined) throw damaged('a cell has no proper place');
  return [...letters].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function valueOf(cell: StoredCell, row: number, context: WorkbookContext): Cell {
  const { type, value = '' } = cell;
  if (value.length > FILE_LIMITS.cellLength) throw tooLong(row, cell.column);
  if (type === 'inlineStr') return tidy(value);
  if (type === 'str' && cell.value !== undefined) return tidy(unescapeText(value));
  if (value === '') {
    const reason = 'is a formula that was never calculated: open the file in a spreadsheet and save it again';
    return cell.hasFormula ? { kind: 'broken', reason } : '';
  }
  if (type === 's') {
    const shared = context.strings[Number(value)];
    if (shared === undefined) throw damaged('a cell names a text that is not there');
    if (shared === null) throw tooLong(row, cell.column);
    return shared;
  }
  if (type === 'b') return value === '1' || value === 'true' ? 'TRUE' : 'FALSE';
  // Errors such as #N/A, and dates in ISO form, are read just as they are in a text file.
  if (type !== 'n') return tidy(value);
  const stored = value.trim();
  if (!STORED_NUMBER.test(stored)) return { kind: 'broken', reason: 'is marked as a number, and holds none' };
  const style = context.styles[cell.style];
  if (style?.isDate) return { kind: 'date', seconds: serialToSeconds(Number(stored), context.from1904) };
  return { kind: 'number', stored, format: style?.format ?? '' };
}

export async function readWorksheet(
  archive: Archive,
  path: string,
  name: string,
  context: WorkbookContext,
): Promise<Sheet> {
  const sheet: Sheet = { name, separator: null, rows: [], remarks: [] };
  const rich = new RichText();
  let row: Row = { number: 0, cells: [] };
  let rowIsHidden = false;
  let cell: StoredCell = { column: -1, type: 'n', style: 0, value: undefined, hasFormula: false };

  const remark = (number: number, message: string): void => {
    if (sheet.remarks.length < MOST_REMARKS) sheet.remarks.push({ row: number, message });
  };
  const closeCell = (): void => {
    if (cell.type === 'inlineStr') cell.value = rich.take() || cell.value;
    const value = valueOf(cell, row.number, context);
    if (value === '') return;
    if (cell.column >= FILE_LIMITS.columns) throw tooWide(row.number);
    while (row.cells.length < cell.column) row.cells.push('');
    row.cells[cell.column] = value;
  };

  await archive.walk(path, {
    open(element, { r, t = 'n', s = '0', hidden, ref = '' }) {
      rich.open(element);
      if (element === 'c') {
        const column = r === undefined ? cell.column + 1 : columnIndex(r);
        cell = { column, type: t, style: Number(s), value: undefined, hasFormula: false };
      } else if (element === 'row') {
        row = { number: r === undefined ? row.number + 1 : Number(r), cells: [] };
        if (!Number.isInteger(row.number) || row.number < 1 || row.number > FILE_LIMITS.lines) {
          throw damaged('a row has no proper number');
        }
        rowIsHidden = hidden === '1' || hidden === 'true';
        cell.column = -1;
      } else if (element === 'mergeCell') {
        const [, top, bottom] = /^[A-Z]{1,3}(\d{1,7}):[A-Z]{1,3}(\d{1,7})$/.exec(ref) ?? [];
        if (top !== bottom) remark(Number(top), `the cells ${ref} are merged, and only their first row has the value`);
      }
    },
    close(element, text) {
      rich.close(element, text);
      if (element === 'v') cell.value = text;
      else if (element === 'f') cell.hasFormula = true;
      else if (element === 'c') closeCell();
      else if (element === 'row') {
        context.budget.keep(sheet, row);
        if (rowIsHidden && row.cells.length > 0) remark(row.number, 'the row is hidden, and is read like the others');
      }
    },
  });
  return sheet;
}
