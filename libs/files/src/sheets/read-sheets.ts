import { UnreadableFile } from '../findings';
import { FILE_LIMITS, megabytes } from '../limits';
import { readDelimited, type RowScore } from './delimited';
import type { Sheet } from './sheet';
import { readWorkbook } from './workbook';

export interface SheetOptions {
  /** Of a text file without a byte-order mark. */
  encoding?: string;
  /** The name of a workbook's sheet. */
  sheet?: string;
}

/** What people send by mistake, by its first bytes. */
const OTHER_FILES = [
  ['d0cf11e0', 'an old Excel workbook (.xls), or has a password: save it as .xlsx without one, or as CSV'],
  ['255044462d', 'a PDF document: send CSV, TSV or .xlsx'],
  ['1f8b', 'compressed with gzip: unpack it first'],
  ['89504e47', 'a picture: send CSV, TSV or .xlsx'],
  ['ffd8ff', 'a picture: send CSV, TSV or .xlsx'],
] as const;

/** Tells the form of a file from its bytes, since names and content types are often wrong. */
export async function readSheets(bytes: Buffer, options: SheetOptions, score: RowScore): Promise<Sheet[]> {
  if (bytes.length > FILE_LIMITS.bytes) {
    throw new UnreadableFile(`the file is larger than the limit of ${megabytes(FILE_LIMITS.bytes)}`);
  }
  const start = bytes.toString('hex', 0, 8);
  const other = OTHER_FILES.find(([signature]) => start.startsWith(signature));
  if (other) throw new UnreadableFile(`the file is ${other[1]}`);
  const sheets = /^504b0[35]0[46]/.test(start)
    ? await readWorkbook(bytes, options.sheet)
    : [await readDelimited(bytes, options.encoding, score)];
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  if (filled.length === 0) throw new UnreadableFile('the file is empty');
  return filled;
}
