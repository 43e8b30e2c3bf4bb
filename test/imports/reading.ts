import { Findings, type Layout, type ReadOptions, readTable, UnreadableFile } from '@gatehouse/files';

/** Reads a file, and gives a fault of the whole file like any other. */
export async function read<Of extends Layout>(file: string | Buffer, layout: Of, options: ReadOptions = {}) {
  const findings = new Findings();
  let entries: Record<string, unknown>[] = [];
  try {
    ({ entries } = await readTable(Buffer.from(file), layout, options, findings));
  } catch (error) {
    if (!(error instanceof UnreadableFile)) throw error;
    findings.faults.add(error.row, error.column, error.message);
  }
  return { entries, faults: findings.faults.list(), warnings: findings.warnings.list() };
}

export function finding(row: number | null, column: string | null, words: string | RegExp) {
  return {
    row,
    column,
    message: typeof words === 'string' ? expect.stringContaining(words) : expect.stringMatching(words),
  };
}

export const seconds = (time: string) => Date.parse(time) / 1000;
