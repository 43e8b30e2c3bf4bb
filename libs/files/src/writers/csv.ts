import { stringify } from 'csv-stringify/sync';
import { guardFormula } from '../formulas';
import type { TableSource } from './source';

function lines(rows: string[][]): string {
  const guarded = rows.map((row) => row.map(guardFormula));
  return stringify(guarded, { record_delimiter: '\r\n', quoted_match: /[\r\n;\t]|^\s|\s$/ });
}

/** UTF-8 with a byte-order mark, without which Excel garbles accents. */
export async function* writeCsv({ columns, batches }: TableSource): AsyncGenerator<Buffer> {
  yield Buffer.from(`\ufeff${lines([columns])}`);
  for await (const rows of batches) if (rows.length > 0) yield Buffer.from(lines(rows));
}
