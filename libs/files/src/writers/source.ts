/** A table to write. The next batch is asked for only when the reader has taken the last. */
export interface TableSource {
  /** Names the sheet of a workbook. */
  name: string;
  columns: string[];
  batches: AsyncIterable<string[][]>;
}
