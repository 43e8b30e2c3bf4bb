import { counted } from './limits';

/** A fault or a warning. `row` is the line of a text file or the row of a sheet; null means the whole file. */
export interface Finding {
  row: number | null;
  column: string | null;
  message: string;
}

/** A file that cannot be read any further. */
export class UnreadableFile extends Error {
  override readonly name = 'UnreadableFile';

  constructor(
    message: string,
    readonly row: number | null = null,
    readonly column: string | null = null,
  ) {
    super(message);
  }
}

/** A cell that cannot be read. The message reads on from the name of its column. */
export class BadCell extends Error {
  override readonly name = 'BadCell';
}

const LONGEST_QUOTE = 48;

/** Quotes a user's text in a message: short, and with control characters escaped. */
export function shown(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

export const MOST_FINDINGS = 1000;

/** Counts every finding, and keeps as many as a person could work through. */
export class FindingList {
  count = 0;
  private readonly kept: Finding[] = [];

  add(row: number | null, column: string | null, message: string): void {
    this.count += 1;
    // A remark on the whole file says more than one more row does, and there are only ever a few.
    if (this.kept.length < MOST_FINDINGS || row === null) this.kept.push({ row, column, message });
  }

  /** In the order of the file. */
  list(): Finding[] {
    const sorted = this.kept.toSorted((a, b) => (a.row ?? 0) - (b.row ?? 0));
    const more = this.count - sorted.length;
    return more > 0
      ? [...sorted, { row: null, column: null, message: `${counted(more)} more are not listed` }]
      : sorted;
  }
}

export class Findings {
  readonly faults = new FindingList();
  readonly warnings = new FindingList();
}
