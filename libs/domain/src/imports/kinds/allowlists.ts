import { oneOf } from '@gatehouse/files';
import { type EntryWrite, saveEntries } from '../../allowlists';
import type { Change } from '../../changes';
import { label, REASON, REF, required, WALLET } from '../columns';
import { withHolders } from '../holders';
import { batchesOf, differences, type Importer, type ImportJob } from '../import-job';
import { mergeRows } from '../merge-rows';
import { refuseMisspeltNames } from '../misspelt-names';

const LISTED = oneOf(
  [
    [true, ['yes', 'y', 'true', '1', 'add']],
    [false, ['no', 'n', 'false', '0', 'remove']],
  ],
  'yes or add, or no or remove',
);

export async function applyEntries(
  job: ImportJob,
  change: Change,
  rows: (EntryWrite & { row: number })[],
): Promise<void> {
  const keyOf = ({ list, ref }: EntryWrite): string => `${list} ${ref}`;
  const entries = await mergeRows(job, rows, { about: 'investor and list', keyOf, fields: ['listed'] });
  for (const batch of batchesOf(entries)) {
    const { outcomes, faults } = await saveEntries(change, batch, { bulk: true });
    for (const { index, field, message } of faults) job.fault(batch[index]?.row ?? null, field, message);
    batch.forEach(({ row, ref, list, listed }, index) =>
      job.record(row, outcomes[index] ?? 'unchanged', ref, () => differences({ [list]: !listed }, { [list]: listed })),
    );
  }
}

export const importAllowlists: Importer = async (job) => {
  const { list: usualList } = job.options;
  const listColumn = { type: label, synonyms: ['allowlist', 'list name', 'whitelist'] };
  const entries = await job.read({
    list: usualList === undefined ? required(listColumn) : listColumn,
    ref: REF,
    wallet: WALLET,
    listed: { type: LISTED, synonyms: ['on list', 'action', 'allowed', 'member'] },
    reasonCode: { type: label, vague: ['code'] },
    reason: REASON,
  });
  return async (change) => {
    const rows = (await withHolders(job, change, entries)).flatMap(
      ({ list = usualList, listed, reasonCode, ...entry }) => {
        // Where a file has the column, an empty cell is as likely to mean no as yes.
        if (listed === undefined && job.hasColumn('listed'))
          job.fault(entry.row, 'listed', 'is required, and is empty');
        return list ? [{ ...entry, list, listed: listed ?? true, reasonCode: reasonCode ?? 'import' }] : [];
      },
    );
    await refuseMisspeltNames(job, change, 'list', rows);
    await applyEntries(job, change, rows);
  };
};
