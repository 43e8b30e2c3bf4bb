const MEGABYTE = 1024 * 1024;

/** What one file may cost. Each is checked while reading, before the memory is spent. */
export const FILE_LIMITS = {
  bytes: 50 * MEGABYTE,
  /** Rows that hold something, besides those of `preamble`. */
  rows: 200_000,
  /** Rows that hold something, down to and including the header. */
  preamble: 50,
  /** Rows including empty ones: the height of a sheet in Excel. */
  lines: 1_048_576,
  columns: 256,
  cells: 4_000_000,
  cellLength: 4096,
  /** What the parts of an .xlsx file that are read may unpack to, together. */
  unpackedBytes: 200 * MEGABYTE,
  zipEntries: 2000,
} as const;

export function megabytes(bytes: number): string {
  return `${bytes / MEGABYTE} MB`;
}

export function counted(count: number): string {
  return count.toLocaleString('en-US');
}
