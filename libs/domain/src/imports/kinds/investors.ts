import { boolean, country, type Entry, oneOf, paced, text, tidy, time, wholeNumber } from '@gatehouse/files';
import { formatTime, quote } from '@gatehouse/modules';
import type { Change } from '../../changes';
import { LONGEST_NAME, parseText } from '../../common';
import {
  type InvestorFacts,
  type InvestorType,
  MAX_KYC_LEVEL,
  NO_FACTS,
  readInvestors,
  saveInvestors,
  type StoredInvestor,
} from '../../investors';
import { checked, EXPIRY_SYNONYMS, REF, required, WALLET } from '../columns';
import { storedSpelling } from '../holders';
import { batchesOf, differences, type FieldChanges, type Importer, type ImportJob } from '../import-job';
import { mergeRows } from '../merge-rows';
import { applyBlocks, newBlocks } from './blocks';

const TYPES: [InvestorType, string[]][] = [
  ['person', ['person', 'individual', 'natural person']],
  ['organization', ['organization', 'organisation', 'company', 'entity', 'legal entity', 'legal person', 'corporate']],
];

const LAYOUT = {
  ref: required(REF),
  name: {
    type: checked(text, (name) => parseText(name, LONGEST_NAME)),
    synonyms: ['full name', 'investor name', 'legal name', 'holder name', 'shareholder name'],
    vague: ['client name', 'customer name', 'account name'],
  },
  type: { type: oneOf(TYPES, 'person or organization'), synonyms: ['investor type', 'entity type'] },
  wallet: { ...WALLET, required: 'column' },
  country: {
    type: country,
    synonyms: ['country code', 'country of residence', 'residence country', 'investor country', 'iso country'],
    vague: ['residence', 'residency', 'jurisdiction', 'domicile', 'country name'],
  },
  kycLevel: {
    type: wholeNumber(0, MAX_KYC_LEVEL),
    synonyms: ['kyc tier', 'verification level'],
    vague: ['kyc', 'level'],
  },
  kycExpiresAt: {
    type: time,
    synonyms: [...EXPIRY_SYNONYMS.map((name) => `kyc ${name}`), 'kyc/aml expiry date'],
    vague: [...EXPIRY_SYNONYMS, 'expires at'],
  },
  accredited: {
    type: boolean,
    synonyms: ['is accredited', 'accredited investor', 'accreditation', 'accredited status', 'accreditation status'],
  },
  blocked: { type: boolean, synonyms: ['is blocked'] },
} as const;

export type InvestorRow = Pick<Entry<typeof LAYOUT>, 'row' | 'ref'> & Partial<Entry<typeof LAYOUT>>;

const FACTS = Object.keys(NO_FACTS) as (keyof InvestorFacts)[];

/** The first row of each wallet, by investor. */
async function walletRows(job: ImportJob, rows: InvestorRow[]): Promise<Map<string, InvestorRow[]>> {
  const byInvestor = new Map<string, InvestorRow[]>();
  const firstRows = new Map<string, InvestorRow>();
  await paced(rows, (entry) => {
    const { row, ref, wallet } = entry;
    if (wallet === undefined) return;
    const first = firstRows.get(wallet);
    if (!first) {
      firstRows.set(wallet, entry);
      if (!byInvestor.get(ref)?.push(entry)) byInvestor.set(ref, [entry]);
    } else if (first.ref !== ref) {
      job.fault(
        row,
        'wallet',
        `is given to two investors: ${quote(ref)} here, and ${quote(first.ref)} in row ${first.row}`,
      );
    } else if (entry.blocked) {
      first.blocked = true;
    }
  });
  return byInvestor;
}

function factsOf(entry: InvestorRow, before: StoredInvestor | undefined): Partial<InvestorFacts> {
  const { name, type, country, kycLevel, kycExpiresAt, accredited } = entry;
  // A name that was stored with odd spacing comes back tidied from an export, and is still the same name.
  const sameName = name !== undefined && tidy(before?.name ?? '') === name;
  return { name: sameName ? undefined : name, type, country, kycLevel, kycExpiresAt, accredited };
}

function describe(before: StoredInvestor | undefined, facts: Partial<InvestorFacts>, added: string[]): FieldChanges {
  const spelled = ({ kycExpiresAt: seconds, ...others }: Partial<InvestorFacts>): object => ({
    ...others,
    kycExpiresAt: typeof seconds === 'number' ? formatTime(seconds) : seconds,
  });
  const had = before?.wallets.map(({ address }) => address) ?? [];
  const wallets = [...new Set([...had, ...added])];
  return {
    ...differences(before && spelled(before), spelled(facts)),
    ...(wallets.length > had.length && { wallets: { from: before ? had : null, to: wallets } }),
  };
}

async function saveBatch(
  job: ImportJob,
  change: Change,
  batch: InvestorRow[],
  wallets: Map<string, InvestorRow[]>,
  changedElsewhere: Map<string, FieldChanges>,
): Promise<void> {
  const known = await readInvestors(
    change.manager,
    change.issuerId,
    batch.map(({ ref }) => ref),
  );
  const writes = batch.map((entry) => {
    const { ref, row } = entry;
    const rows = wallets.get(ref) ?? [];
    const before = known.get(ref);
    if (!before && entry.wallet === undefined && rows.length === 0)
      job.fault(row, 'wallet', 'is required for a new investor');
    const blocks = newBlocks(job, rows.length > 0 ? rows : [entry], before);
    return {
      ref,
      row,
      rows,
      before,
      blocks,
      facts: factsOf(entry, before),
      addWallets: rows.flatMap(({ wallet }) => wallet ?? []),
    };
  });

  const { results, faults } = await saveInvestors(change, writes, { bulk: true, dryRun: job.isFaulty });
  for (const { index, field, wallet, message } of faults) {
    const { row, rows } = writes[index] as (typeof writes)[number];
    if (field !== 'wallets') job.fault(row, field, message);
    else if (wallet) job.fault(rows.find((entry) => entry.wallet === wallet)?.row ?? row, 'wallet', message);
    else job.fault(rows.at(-1)?.row ?? row, 'wallet', `is one too many: the wallets ${message}`);
  }
  if (!job.isFaulty) await applyBlocks(change, writes);

  writes.forEach(({ ref, row, before, blocks, facts, addWallets }, index) => {
    const { outcome = 'unchanged', warnings = [] } = results[index] ?? {};
    for (const { path, message } of warnings) job.warn(row, path, message);
    const others = {
      ...changedElsewhere.get(ref),
      ...(blocks && { blocked: { from: before ? false : null, to: true } }),
    };
    const whole = outcome === 'unchanged' && Object.keys(others).length > 0 ? 'updated' : outcome;
    job.record(row, whole, ref, () => ({ ...describe(before, facts, addWallets), ...others }));
  });
}

/** Adds wallets and sets facts; it unlinks nothing. `changedElsewhere` is what else the file changes of an investor. */
export async function applyInvestors(
  job: ImportJob,
  change: Change,
  rows: InvestorRow[],
  changedElsewhere = new Map<string, FieldChanges>(),
): Promise<void> {
  const wallets = await walletRows(job, rows);
  const investors = await mergeRows(job, rows, { about: 'investor', keyOf: ({ ref }) => ref, fields: FACTS });
  for (const batch of batchesOf(investors)) await saveBatch(job, change, batch, wallets, changedElsewhere);
}

export const importInvestors: Importer = async (job) => {
  const rows = await job.read(LAYOUT);
  return async (change) => {
    const spelled = await storedSpelling(change);
    for (const row of rows) row.ref = spelled(row.ref);
    await applyInvestors(job, change, rows);
  };
};
