import { boolean } from '@gatehouse/files';
import type { Change } from '../../changes';
import { type HolderTerms, NO_TERMS, readHolderTerms, writeHolderTerms } from '../../holders';
import { type Outcome, timeOrNull } from '../../investors';
import { tokenSubject } from '../../tokens';
import { REF, sameToken, timeOrNone, WALLET } from '../columns';
import { type Holder, withHolders } from '../holders';
import { batchesOf, differences, type FieldChanges, type Importer, type ImportJob } from '../import-job';
import { mergeRows } from '../merge-rows';
import { warnIfUnbound } from '../unbound';

export type TermsRow = { row: number; ref: string } & Partial<HolderTerms>;

const FIELDS = ['canSendAfter', 'canReceiveAfter', 'canBuyFromOffering'] as const;

export function mergeTerms<Row extends TermsRow>(job: ImportJob, rows: Row[]): Promise<Row[]> {
  return mergeRows(job, rows, { about: 'investor', keyOf: ({ ref }) => ref, fields: FIELDS });
}

/** The terms once the row is applied to them. */
function amended(before: HolderTerms, row: TermsRow): HolderTerms {
  const { canSendAfter = before.canSendAfter, canReceiveAfter = before.canReceiveAfter } = row;
  return { canSendAfter, canReceiveAfter, canBuyFromOffering: row.canBuyFromOffering ?? before.canBuyFromOffering };
}

function spelled(terms: HolderTerms): object {
  return { ...terms, canSendAfter: timeOrNull(terms.canSendAfter), canReceiveAfter: timeOrNull(terms.canReceiveAfter) };
}

export function termChanges(before: HolderTerms | undefined, row: TermsRow): FieldChanges {
  return differences(spelled(before ?? NO_TERMS), spelled(amended(before ?? NO_TERMS, row)));
}

/** Takes one row an investor, and tells `report` what became of each. */
export async function storeTerms(
  job: ImportJob,
  change: Change,
  rows: (TermsRow & Holder)[],
  report?: (row: TermsRow, outcome: Outcome, fields: FieldChanges) => void,
): Promise<void> {
  const { token } = job;
  for (const batch of batchesOf(rows)) {
    const existing = await readHolderTerms(
      change.manager,
      token,
      batch.map(({ investorId }) => investorId),
    );
    const entries = batch.map((row) => ({ ...row, terms: amended(existing.get(row.investorId) ?? NO_TERMS, row) }));
    const outcomes = await writeHolderTerms(change, token, entries);
    entries.forEach((entry, index) => {
      const outcome = outcomes[index] ?? 'unchanged';
      const before = existing.get(entry.investorId);
      report?.(entry, outcome, termChanges(before, entry));
      if (outcome === 'unchanged') return;
      const details = { ref: entry.ref, ...spelled(entry.terms), previous: spelled(before ?? NO_TERMS) };
      change.audit('holder.terms-set', tokenSubject(token), details);
    });
  }
  if (rows.some(({ canSendAfter, canReceiveAfter }) => canSendAfter ?? canReceiveAfter)) {
    await warnIfUnbound(job, change, 'holder-dates');
  }
}

export const importHolderDates: Importer = async (job) => {
  const entries = await job.read({
    ref: REF,
    wallet: WALLET,
    canSendAfter: {
      type: timeOrNone,
      synonyms: ['send after', 'can sell after', 'sell after', 'sell restriction date'],
    },
    canReceiveAfter: {
      type: timeOrNone,
      synonyms: ['receive after', 'can buy after', 'buy after', 'buy restriction date'],
    },
    canBuyFromOffering: { type: boolean, synonyms: ['can buy from sto'] },
    token: sameToken(job.token),
  });
  if (entries.length > 0 && !FIELDS.some((field) => job.hasColumn(field))) {
    job.fault(null, null, `the file needs one of the columns ${FIELDS.join(', ')}`);
  }
  return async (change) => {
    const rows = await mergeTerms(job, await withHolders(job, change, entries));
    await storeTerms(job, change, rows, ({ row, ref }, outcome, fields) => job.record(row, outcome, ref, () => fields));
  };
};
