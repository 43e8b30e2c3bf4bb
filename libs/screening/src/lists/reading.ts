import type { ListEntry } from '../entry';

const MEBIBYTE = 2 ** 20;

/** What one list may cost. Each is checked while reading. */
export const LIST_LIMITS = {
  /** All files together, as sent and once unpacked. */
  bytes: 200 * MEBIBYTE,
  files: 8,
  entries: 250_000,
  names: 750_000,
  /** Names, identifiers, wallets and the like, together. */
  values: 3_000_000,
  /** Of one of a publisher's CSV files. */
  rows: 250_000,
  columns: 64,
  /** Of one row, line or XML record. */
  recordLength: 4 * MEBIBYTE,
  namesOfEntry: 2000,
  valuesOfEntry: 20_000,
  idLength: 200,
  valueLength: 2000,
  remarksLength: 200_000,
  xmlDepth: 32,
} as const;

export interface ListFile {
  name: string;
  bytes: Buffer;
}

/** A fault of a list. `row` is a line of the file. */
export interface ListFault {
  file: string | null;
  row: number | null;
  column: string | null;
  message: string;
}

export function describeFault({ file, row, column, message }: ListFault): string {
  const place = [file, row !== null && `line ${row}`, column && `column ${column}`].filter(Boolean).join(', ');
  return place ? `${place}: ${message}` : message;
}

/** A list that must not be used: any part that was skipped could hold the name that matters. */
export class UnreadableList extends Error {
  override readonly name = 'UnreadableList';

  constructor(readonly faults: ListFault[]) {
    const others = faults.length > 1 ? ` (and ${faults.length - 1} more)` : '';
    super(faults.slice(0, 1).map(describeFault).join() + others);
  }
}

export function unreadable(file: ListFile | null, message: string, row: number | null = null): UnreadableList {
  return new UnreadableList([{ file: file?.name ?? null, row, column: null, message }]);
}

export interface ParsedList {
  /** In the order of the file. */
  entries: ListEntry[];
  warnings: string[];
  /** The day that the list gives as its own, as YYYY-MM-DD. */
  publishedAt: string | null;
  /** False where the file lacks the ending that its publisher gives it. It may then have been cut, or only edited. */
  endsProperly: boolean;
}

export const MOST_EXAMPLES = 5;

/** "a, b, c and 9 more" */
export function some(items: string[], count: number = items.length): string {
  const more = count - MOST_EXAMPLES;
  const first = items.slice(0, MOST_EXAMPLES).map((item) => item.slice(0, 60));
  return first.join(', ') + (more > 0 ? ` and ${more} more` : '');
}
