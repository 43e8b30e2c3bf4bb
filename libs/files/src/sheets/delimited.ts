import { pipeline } from 'node:stream/promises';
import { CsvError, type Options, parse } from 'csv-parse';
import { parse as parseAtOnce } from 'csv-parse/sync';
import { UnreadableFile } from '../findings';
import { unguardFormula } from '../formulas';
import { counted, FILE_LIMITS } from '../limits';
import { countLineEnds, decodeText } from './encoding';
import { type Cell, RowBudget, type Sheet, tidy, tooLong } from './sheet';

/** In order of preference: a file with semicolons or tabs has commas in its numbers, and seldom the reverse. */
const SEPARATORS = ['\t', ';', ',', '|'];
const SEPARATOR_LINE = /^"?sep=([^\w\s"]|\t)"?[,;\t ]*\n/i;
/** Comes along when a table is copied from a chat or a README. */
const CODE_FENCE = /^```\w*$/;
const SAMPLE_ROWS = 100;
const LONGEST_LINE = 256 * 1024;

const LENIENT: Options = {
  record_delimiter: '\n',
  relax_column_count: true,
  relax_quotes: true,
  skip_empty_lines: true,
  trim: true,
};

const UNCLOSED_QUOTE = 'a quotation mark opens a cell here, and is not closed at the end of that cell';

/** How many of a row's cells are what the reader is looking for. */
export type RowScore = (cells: Cell[]) => number;

interface Dialect {
  separator: string;
  /** The commonest number of cells in a row. */
  width: number;
  recognised: number;
  rowsOfThatWidth: number;
}

function tryDialect(sample: string, separator: string, score: RowScore): Dialect {
  const options = { ...LENIENT, delimiter: separator, to: SAMPLE_ROWS, skip_records_with_error: true };
  const dialect = { separator, width: 1, recognised: 0, rowsOfThatWidth: 0 };
  const rowsByWidth = new Map<number, number>();
  for (const cells of parseAtOnce(sample, options)) {
    dialect.recognised = Math.max(dialect.recognised, score(cells.slice(0, FILE_LIMITS.columns).map(tidy)));
    const rows = (rowsByWidth.get(cells.length) ?? 0) + 1;
    rowsByWidth.set(cells.length, rows);
    if (cells.length > 1 && rows >= dialect.rowsOfThatWidth) {
      dialect.width = cells.length;
      dialect.rowsOfThatWidth = rows;
    }
  }
  return dialect;
}

function findDialect(sample: string, declared: string | undefined, score: RowScore): Dialect {
  return (declared ? [declared] : SEPARATORS)
    .map((separator) => tryDialect(sample, separator, score))
    .reduce((best, next) =>
      (next.recognised - best.recognised || next.rowsOfThatWidth - best.rowsOfThatWidth) > 0 ? next : best,
    );
}

function refuseOtherText(start: string): void {
  if (/^\s*(?:\{\s*"|\[\s*[{["])/.test(start)) throw new UnreadableFile('the file is JSON: send CSV, TSV or .xlsx');
  if (/^\s*<(?:\?xml|!doctype|html|table)/i.test(start)) {
    throw new UnreadableFile('the file is HTML or XML: open it in a spreadsheet, and save it as CSV or .xlsx');
  }
}

/** The parser's own limit counts the text in cells, so it would never stop a line of bare separators. */
async function* withinLineLimits(first: string, rest: AsyncIterable<string>): AsyncGenerator<string> {
  let line = 1;
  let lineLength = 0;
  const checked = (text: string): string => {
    const end = text.indexOf('\n');
    if (lineLength + (end < 0 ? text.length : end) > LONGEST_LINE) throw overlongLine(line);
    lineLength = end < 0 ? lineLength + text.length : text.length - text.lastIndexOf('\n');
    line += countLineEnds(text);
    if (line <= FILE_LIMITS.lines + 1) return text;
    throw new UnreadableFile(`the file has more than the limit of ${counted(FILE_LIMITS.lines)} lines`);
  };
  yield checked(first);
  for await (const text of rest) yield checked(text);
}

function overlongLine(line: number): UnreadableFile {
  const limits = `${FILE_LIMITS.columns} columns and ${counted(FILE_LIMITS.cellLength)} characters a cell`;
  return new UnreadableFile(`the row is too long (the limits are ${limits}), or a quotation mark is not closed`, line);
}

function cellsOf(fields: string[], line: number): Cell[] {
  return fields.map((field, index) => {
    // The parser gives back the opening mark of a cell that it found no proper end of, with the rows it swallowed.
    if (field.startsWith('"') && field.includes('\n')) throw new UnreadableFile(UNCLOSED_QUOTE, line);
    if (field.length > FILE_LIMITS.cellLength) throw tooLong(line, index);
    return tidy(unguardFormula(field));
  });
}

/** Reads CSV or TSV. `score` tells which separator gives the cells that are expected. */
export async function readDelimited(bytes: Buffer, encoding: string | undefined, score: RowScore): Promise<Sheet> {
  const pieces = decodeText(bytes, encoding);
  const first = await pieces.next();
  const start = first.done ? '' : first.value;
  refuseOtherText(start);
  const declared = SEPARATOR_LINE.exec(start);
  const text = declared ? start.slice(declared[0].length - 1) : start;
  const { separator, width } = findDialect(text, declared?.[1], score);

  const sheet: Sheet = { name: null, separator, rows: [], remarks: [] };
  const budget = new RowBudget();
  let lastLine = 0;
  let skippedLines = 0;
  const parser = parse({
    ...LENIENT,
    delimiter: separator,
    max_record_size: LONGEST_LINE,
    on_record: (fields: string[], { lines, empty_lines }): null => {
      const line = lines - 1 - fields.reduce((count, field) => count + countLineEnds(field), 0);
      [lastLine, skippedLines] = [lines - 1, empty_lines];
      if (fields.length === 1 && CODE_FENCE.test(fields[0] ?? '')) return null;
      budget.keep(sheet, { number: line, cells: cellsOf(fields, line) });
      return null;
    },
  });
  // The parser builds an error object for each row that is not as wide as the first, which would be slow under a
  // title. So it first gets an empty row of the usual width, as line 0.
  parser.write(`""${separator.repeat(width - 1)}\n`);
  try {
    await pipeline(withinLineLimits(text, pieces), parser.resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = lastLine + 1 + parser.info.empty_lines - skippedLines;
    if (error.code === 'CSV_MAX_RECORD_SIZE') throw overlongLine(line);
    throw new UnreadableFile(UNCLOSED_QUOTE, line);
  }
  return sheet;
}
