import { paced } from '@gatehouse/files';
import type { ImportJob } from './import-job';

/**
 * Joins the rows that are about the same thing, in the order of their first rows. One may fill in what another leaves
 * empty; two values for one field are a fault, since either could be the right one.
 */
export async function mergeRows<Row extends { row: number }>(
  job: ImportJob,
  rows: Row[],
  { about, keyOf, fields }: { about: string; keyOf: (row: Row) => string; fields: readonly (keyof Row & string)[] },
): Promise<Row[]> {
  const merged = new Map<string, Row>();
  await paced(rows, (row) => {
    const first = merged.get(keyOf(row));
    if (!first) return void merged.set(keyOf(row), row);
    const joined = { ...first };
    for (const field of fields) {
      if (first[field] === undefined) joined[field] = row[field];
      else if (row[field] !== undefined && row[field] !== first[field]) {
        job.fault(row.row, field, `differs from an earlier row of the same ${about}, which starts at row ${first.row}`);
      }
    }
    merged.set(keyOf(row), joined);
  });
  return [...merged.values()];
}
