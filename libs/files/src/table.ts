import type { CellReader, Conventions, FilledCell } from './columns/column';
import { BadCell, type Findings, shown } from './findings';
import { type Column, HeaderFinder, type Layout, type Place } from './layout';
import { FILE_LIMITS } from './limits';
import { paced } from './pace';
import { readSheets, type SheetOptions } from './sheets/read-sheets';
import { type Cell, columnLetters, type Row, type Sheet, tooManyRows } from './sheets/sheet';

export type ReadOptions = SheetOptions & Conventions;

type ValueOf<Of> =
  Of extends Column<infer Value> ? (Of extends { required: 'cell' } ? Value : Value | undefined) : never;

/** A row's values. One that the file leaves empty, or has no column for, is undefined. */
export type Entry<Of extends Layout> = { row: number } & { -readonly [Name in keyof Of]: ValueOf<Of[Name]> };

export interface Table<Of extends Layout> {
  /** The rows without a fault. */
  entries: Entry<Of>[];
  /** The file's own header for each column of the layout that it has. */
  headers: Map<string, string>;
}

/** The rows of a sheet that hold data, and where their columns are. */
interface Body {
  rows: Row[];
  separator: string | null;
  places: Map<string, Place>;
  /** Of a header, and else of the layout. */
  header: Cell[];
}

interface OpenColumn extends Place {
  name: string;
  required: boolean;
  reader: CellReader<unknown>;
}

const SPREADSHEET_ERROR = /^#(?:N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!|ERROR!|#{3,})$/;

function filled(cell: Cell): FilledCell {
  if (typeof cell !== 'string' && cell.kind === 'broken') throw new BadCell(cell.reason);
  if (typeof cell === 'string' && SPREADSHEET_ERROR.test(cell))
    throw new BadCell(`holds the spreadsheet error ${cell}`);
  return cell;
}

/** Why the cells of a row cannot be trusted to stand under their headers. */
function misalignment({ cells }: Row, { header, separator }: Body, namedWidth: number): string | undefined {
  if (separator === null || cells.length <= namedWidth) return undefined;
  const splitNumber = (cell: Cell, index: number): boolean =>
    /^\d{1,3},\d{3}(?:\.\d+)?$/.test(`${cell as string},${(cells[index + 1] ?? '') as string}`);
  const overflows = cells.slice(namedWidth).some((cell) => cell !== '');
  if (!overflows && !(separator === ',' && cells.length > header.length && cells.some(splitNumber))) return undefined;
  const advice = `put quotation marks around a value that contains ${shown(separator)}`;
  return `the row has ${cells.length} cells, and the file has ${namedWidth} columns: ${advice}`;
}

function isTotal({ cells }: Row): boolean {
  const first = cells.find((cell) => cell !== '');
  return typeof first === 'string' && /^(?:grand |sub-?)?(?:totals?|sum):?$/i.test(first);
}

function openColumns(body: Body, layout: Layout, conventions: Conventions, findings: Findings): OpenColumn[] {
  return Object.entries(layout).flatMap(([name, { type, required }]) => {
    const place = body.places.get(name);
    if (!place) return [];
    const warn = (row: number, message: string): void => findings.warnings.add(row, place.header, message);
    const reader = type({ ...conventions, header: place.header, separator: body.separator, warn });
    return [{ ...place, name, required: required === 'cell', reader }];
  });
}

/** Runs a reader, and gives the message of a cell that it cannot read. */
function faultOf(read: () => void): string | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    if (error instanceof BadCell) return error.message;
    throw error;
  }
}

async function readBody<Of extends Layout>(
  body: Body,
  layout: Of,
  conventions: Conventions,
  findings: Findings,
): Promise<Table<Of>> {
  const surplus = body.rows[FILE_LIMITS.rows];
  if (surplus) throw tooManyRows(surplus.number);
  const columns = openColumns(body, layout, conventions, findings);
  const surveyed = columns.filter(({ reader }) => reader.survey);
  await paced(body.rows, ({ cells, number }) => {
    for (const { index, reader } of surveyed) {
      const cell = cells[index];
      if (cell) faultOf(() => reader.survey?.(filled(cell), number));
    }
  });

  const namedWidth = body.header.findLastIndex((cell) => cell !== '') + 1;
  const unnamed = new Set<number>();
  const entries: Entry<Of>[] = [];
  await paced(body.rows, (row) => {
    const shifted = misalignment(row, body, namedWidth);
    if (shifted) return findings.faults.add(row.number, columnLetters(row.cells.length - 1), shifted);
    row.cells.forEach((cell, index) => cell !== '' && !body.header[index] && unnamed.add(index));

    const entry: Record<string, unknown> = { row: row.number };
    const faults: [string, string][] = [];
    for (const { name, index, header, required, reader } of columns) {
      const cell = row.cells[index];
      const missing = required ? 'is required, and is empty' : undefined;
      const fault = cell ? faultOf(() => (entry[name] = reader.read(filled(cell), row.number))) : missing;
      if (fault) faults.push([header, fault]);
    }
    if (faults.length === 0) entries.push(entry as Entry<Of>);
    else if (isTotal(row)) findings.faults.add(row.number, null, 'the row is a total, not an entry: remove it');
    else for (const [header, fault] of faults) findings.faults.add(row.number, header, fault);
  });
  for (const index of unnamed) findings.warnings.add(null, columnLetters(index), 'has no header, and is ignored');
  return { entries, headers: new Map(columns.map(({ name, header }) => [name, header])) };
}

/** Sorting a sheet together with its header moves rows above it, where they would pass for a title. */
function refuseEntryAbove(sheet: Sheet, header: Row, places: Map<string, Place>, findings: Findings): void {
  const above = sheet.rows[sheet.rows.indexOf(header) - 1];
  if (above?.number !== header.number - 1) return;
  const cells = [...places.values()].map(({ index }) => above.cells[index] ?? '');
  const hasAddress = cells.some((cell) => typeof cell === 'string' && /^0x[0-9a-f]{40}$/i.test(cell));
  const filledCells = cells.filter((cell) => cell !== '').length;
  if (hasAddress && filledCells * 2 > cells.length) {
    const advice = 'move the header to the top, or leave an empty row below a title';
    findings.faults.add(above.number, null, `the row looks like an entry, and is above the header: ${advice}`);
  } else if (filledCells === cells.length && filledCells > 1) {
    findings.warnings.add(above.number, null, 'the row is above the header, so it is taken for a title and ignored');
  }
}

function passOnRemarks(sheet: Sheet, firstRow: number, findings: Findings): void {
  for (const { row, message } of sheet.remarks) if (row >= firstRow) findings.warnings.add(row, null, message);
}

/**
 * Reads a CSV, TSV or .xlsx file that has a header. Faults of cells go to `findings`, so that all are known at once;
 * a file that cannot be read at all throws `UnreadableFile`.
 */
export async function readTable<Of extends Layout>(
  bytes: Buffer,
  layout: Of,
  options: ReadOptions,
  findings: Findings,
): Promise<Table<Of>> {
  const finder = new HeaderFinder(layout);
  const sheets = await readSheets(bytes, options, (cells) => finder.score(cells));
  const faultsBefore = findings.faults.count;
  const { sheet, row, places } = finder.find(sheets, findings);
  if (findings.faults.count > faultsBefore) return { entries: [], headers: new Map() };

  const rows = sheet.rows.slice(sheet.rows.indexOf(row) + 1);
  if (rows.length === 0) findings.warnings.add(row.number, null, 'the file has a header, and no rows below it');
  refuseEntryAbove(sheet, row, places, findings);
  passOnRemarks(sheet, row.number + 1, findings);
  return readBody({ rows, separator: sheet.separator, places, header: row.cells }, layout, options, findings);
}

/** Reads a sheet that has no header, and the columns of the layout in their order. */
export function readHeaderless<Of extends Layout>(
  sheet: Sheet,
  layout: Of,
  conventions: Conventions,
  findings: Findings,
): Promise<Table<Of>> {
  const header = Object.keys(layout);
  const places = new Map(header.map((name, index) => [name, { index, header: name }]));
  passOnRemarks(sheet, 0, findings);
  return readBody({ rows: sheet.rows, separator: sheet.separator, places, header }, layout, conventions, findings);
}
