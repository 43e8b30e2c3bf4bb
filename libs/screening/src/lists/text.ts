import { counted, decodeText, UnreadableFile } from '@gatehouse/files';
import { CsvError, parse } from 'csv-parse';
import { LIST_LIMITS, type ListFile, unreadable, type UnreadableList } from './reading';

/** What DOS put at the end of a text file, and OFAC still does. */
export const END_MARK = '\x1a';

export const CUT_OFF = 'the file is cut off';

/** The table reader's advice about parameters that only imports have. */
const ABOUT_PARAMETERS = /(?:, or name its code page|: name one) with the parameter.*/;

/** Names the file in a fault that the table reader found. */
export function inFile(file: ListFile, error: unknown): unknown {
  if (!(error instanceof UnreadableFile)) return error;
  return unreadable(file, error.message.replace(ABOUT_PARAMETERS, ''), error.row);
}

export function recordTooLong(file: ListFile, row: number): UnreadableList {
  return unreadable(file, `a record is longer than the limit of ${counted(LIST_LIMITS.recordLength)} characters`, row);
}

/** The file's text in pieces, one for each turn of the event loop. */
export async function* textOf(file: ListFile, encoding?: string): AsyncGenerator<string> {
  try {
    yield* decodeText(file.bytes, encoding);
  } catch (error) {
    throw inFile(file, error);
  }
}

/** The first characters that are not blank. */
export async function startOf(file: ListFile): Promise<string> {
  for await (const piece of textOf(file)) if (piece.trim() !== '') return piece.trimStart();
  return '';
}

export interface Ending {
  hasLineEnd: boolean;
  hasMark: boolean;
}

function csvFault(file: ListFile, error: CsvError): UnreadableList {
  const row = typeof error.lines === 'number' ? error.lines : 1;
  if (error.code === 'CSV_MAX_RECORD_SIZE') return recordTooLong(file, row);
  const isCut = error.code === 'CSV_QUOTE_NOT_CLOSED';
  return unreadable(file, isCut ? `a quotation mark is never closed: ${CUT_OFF}` : 'the line is not CSV', row);
}

/** Visits the rows of a publisher's CSV file with their cells untouched, since even a last space can matter. */
export async function readRows(file: ListFile, visit: (cells: string[], row: number) => void): Promise<Ending> {
  const start = await startOf(file);
  if (/^[<{[]/.test(start)) throw unreadable(file, 'the file is HTML, XML or JSON, and not CSV');
  const { rows, columns } = LIST_LIMITS;
  let count = 0;
  const parser = parse({
    delimiter: /[,;\t]/.exec(start)?.[0] ?? ',',
    record_delimiter: '\n',
    relax_column_count: true,
    skip_empty_lines: true,
    // The limit of a record's size does not count empty cells.
    ignore_last_delimiters: columns + 1,
    // OFAC does not double the quotation marks inside a value.
    relax_quotes: true,
    max_record_size: LIST_LIMITS.recordLength,
    on_record: (cells: string[], { lines }) => {
      if (cells.every((cell) => cell.trim() === '')) return null;
      if (cells.length > columns) throw unreadable(file, `the row has more than ${columns} columns`, lines);
      // One more for a header.
      if ((count += 1) > rows + 1) throw unreadable(file, `the file has more than ${counted(rows)} rows`, lines);
      visit(cells, lines);
      return null;
    },
  });
  // Faults arrive through the callbacks below.
  parser.on('error', () => undefined).resume();
  const feed = (piece?: string): Promise<void> =>
    new Promise((resolve, reject) => {
      const done = (error?: Error | null): void =>
        error ? reject(error instanceof CsvError ? csvFault(file, error) : error) : resolve();
      if (piece === undefined) parser.end(done);
      else parser.write(piece, done);
    });

  let tail = '';
  for await (const piece of textOf(file)) {
    tail = (tail + piece.slice(-16)).slice(-16);
    await feed(piece.replaceAll(END_MARK, ''));
  }
  await feed();
  return { hasLineEnd: tail.replaceAll(END_MARK, '').endsWith('\n'), hasMark: tail.includes(END_MARK) };
}

export function wrongWidth(file: ListFile, row: number, found: number, expected: number): UnreadableList {
  const cause = found < expected ? `${CUT_OFF}, or of another format` : 'the file is damaged, or of another format';
  return unreadable(file, `the row has ${found} columns, and should have ${expected}: ${cause}`, row);
}

/** Visits the rows below a header. A column that the file lacks reads as empty. */
export async function readNamedRows(
  file: ListFile,
  required: string[],
  visit: (cell: (column: string) => string, row: number) => void,
): Promise<Ending> {
  let header: string[] | undefined;
  return readRows(file, (cells, row) => {
    const columns = header;
    if (columns) {
      if (cells.length !== columns.length) throw wrongWidth(file, row, cells.length, columns.length);
      return visit((column) => cells[columns.indexOf(column)]?.trim() ?? '', row);
    }
    const names = cells.map((cell) => cell.trim().toLowerCase().replace(/[ -]/g, '_'));
    const missing = required.filter((column) => !names.includes(column));
    if (missing.length > 0) throw unreadable(file, `the header lacks the columns ${missing.join(', ')}`, row);
    header = names;
  });
}

/** The values of a cell that holds several. */
export function valuesIn(cell: string, separator: RegExp = /;/): string[] {
  return cell
    .split(separator)
    .map((value) => value.trim())
    .filter((value) => value !== '');
}
