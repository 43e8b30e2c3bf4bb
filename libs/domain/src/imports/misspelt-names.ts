import { bareName } from '@gatehouse/files';
import { quote } from '@gatehouse/modules';
import type { Change } from '../changes';
import { sql } from '../database';
import type { ImportJob } from './import-job';

type NamedField = 'list' | 'topic' | 'attester';

/**
 * An import creates the lists, topics and attesters that it names, so a slip would file an investor where no policy
 * looks. A new name that differs from another only in case or punctuation is taken for one.
 */
export async function refuseMisspeltNames<Field extends NamedField>(
  job: ImportJob,
  { manager, issuerId }: Change,
  field: Field,
  rows: ({ row: number } & Record<Field, string>)[],
): Promise<void> {
  const stored = await sql<{ name: string }>(
    manager,
    `select name from allowlist where issuer_id = $1 and $2 = 'list'
     union all select name from claim_label where issuer_id = $1 and kind = $2`,
    [issuerId, field],
  );
  const known = new Set(stored.map(({ name }) => name));
  const spellings = new Map(stored.map(({ name }) => [bareName(name), name]));
  for (const { row, [field]: name } of rows) {
    if (known.has(name)) continue;
    const other = spellings.get(bareName(name));
    if (other !== undefined) {
      job.fault(
        row,
        field,
        `${quote(name)} is nearly ${quote(other)}: correct it, or create it first if both are meant`,
      );
      continue;
    }
    job.warn(row, field, `${quote(name)} is new, and is created`);
    known.add(name);
    spellings.set(bareName(name), name);
  }
}
