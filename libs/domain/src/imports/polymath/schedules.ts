import { isDeepStrictEqual } from 'node:util';
import { reference, type Sheet } from '@gatehouse/files';
import { quote } from '@gatehouse/modules';
import type { Change } from '../../changes';
import { parseText } from '../../common';
import { sql } from '../../database';
import { address, checked, required } from '../columns';
import { batchesOf, differences, type ImportJob } from '../import-job';

export const SCHEDULE_NAME = required(checked(reference, (name) => parseText(name, 64)));

export interface Assignment<Terms> {
  row: number;
  wallet: string;
  name: string;
  terms: Terms;
}

/** Polymath names its lockups and blackouts in one file, and gives them to wallets in another. This links the two. */
export class NamedSchedules<Terms extends object> {
  constructor(
    private readonly kind: 'lockup' | 'blackout',
    private readonly files: { schedules: string; investors: string },
  ) {}

  async store(job: ImportJob, change: Change, rows: { row: number; name: string; terms: Terms }[]): Promise<void> {
    const firstRows = new Map<string, number>();
    for (const batch of batchesOf(rows)) {
      const stored = await this.load(
        job,
        change,
        batch.map(({ name }) => name),
      );
      for (const { row, name, terms } of batch) {
        const first = firstRows.get(name);
        if (first) job.fault(row, 'name', `${quote(name)} is defined in row ${first} already`);
        else firstRows.set(name, row);
        const before = stored.get(name);
        const outcome = before ? (isDeepStrictEqual(before, terms) ? 'unchanged' : 'updated') : 'created';
        if (outcome === 'updated')
          job.warn(row, 'name', `${quote(name)} is redefined; what was made of it before stays`);
        job.record(row, outcome, name, () => differences(before, terms));
      }
      if (job.isFaulty) continue;
      await sql(
        change.manager,
        `insert into polymath_schedule (token_id, kind, name, terms)
         select $1, $2, name, terms from jsonb_to_recordset($3) as given(name text, terms jsonb)
         on conflict (token_id, kind, name) do update set terms = excluded.terms`,
        [job.token.id, this.kind, JSON.stringify(batch)],
      );
    }
    job.warn(
      null,
      null,
      `these ${this.kind}s are only named so far, and bind nobody until ${this.files.investors} is imported`,
    );
  }

  /** Reads the file of wallets and names, and gives the function that finds each name's terms. */
  async readAssignments(job: ImportJob, sheet: Sheet): Promise<(change: Change) => Promise<Assignment<Terms>[]>> {
    const entries = await job.read({ wallet: required(address), name: SCHEDULE_NAME }, sheet);
    return async (change) => {
      const stored = await this.load(job, change, [...new Set(entries.map(({ name }) => name))]);
      const firstRows = new Map<string, number>();
      return entries.flatMap((entry) => {
        const { row, wallet, name } = entry;
        const [terms, first] = [stored.get(name), firstRows.get(wallet + name)];
        if (!terms) {
          const advice = `import ${this.files.schedules} before this list of Polymath's investors under ${this.kind}s`;
          job.fault(row, 'name', `${quote(name)} is no ${this.kind} of this token yet: ${advice}`);
        } else if (first) {
          job.warn(row, null, `the row repeats row ${first}, and counts once`);
        } else {
          firstRows.set(wallet + name, row);
          return [{ ...entry, terms }];
        }
        return [];
      });
    };
  }

  private async load(job: ImportJob, { manager }: Change, names: string[]): Promise<Map<string, Terms>> {
    const rows = await sql<{ name: string; terms: Terms }>(
      manager,
      'select name, terms from polymath_schedule where token_id = $1 and kind = $2 and name = any($3)',
      [job.token.id, this.kind, names],
    );
    return new Map(rows.map(({ name, terms }) => [name, terms]));
  }
}
