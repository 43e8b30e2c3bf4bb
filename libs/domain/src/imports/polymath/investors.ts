import { boolean, orNull, paced, type Sheet, time, wholeNumber } from '@gatehouse/files';
import type { Change } from '../../changes';
import { type HolderTerms, readHolderTerms } from '../../holders';
import { address, required } from '../columns';
import { ownersOf, withHolders } from '../holders';
import { type Apply, batchesOf, type FieldChanges, type ImportJob } from '../import-job';
import { mergeTerms, storeTerms, termChanges } from '../kinds/holder-dates';
import { applyInvestors, type InvestorRow } from '../kinds/investors';

type WalletRow = Omit<InvestorRow, 'ref'> & { wallet: string } & Partial<HolderTerms>;

const timeOrZero = orNull(/^0$/, time);

function hasTerms({ canSendAfter, canReceiveAfter, canBuyFromOffering }: WalletRow): boolean {
  return canSendAfter !== undefined || canReceiveAfter !== undefined || canBuyFromOffering !== undefined;
}

/** Polymath knows only wallets. One that belongs to nobody yet becomes an investor, named by its address. */
async function applyWallets(job: ImportJob, change: Change, walletRows: WalletRow[]): Promise<void> {
  const owners = await ownersOf(
    change,
    walletRows.map(({ wallet }) => wallet),
  );
  const rows: (WalletRow & { ref: string })[] = [];
  await paced(walletRows, (row) => rows.push({ ...row, ref: owners.get(row.wallet)?.ref ?? row.wallet.toLowerCase() }));
  if (!job.namedToken) {
    const dropped = 'holder dates and the right to buy from an offering belong to a token, and were left out';
    if (rows.some(hasTerms)) job.warn(null, null, `${dropped}: set the parameter \`token\` to import them`);
    return applyInvestors(job, change, rows);
  }

  const terms = await mergeTerms(job, rows.filter(hasTerms));
  const changedTerms = new Map<string, FieldChanges>();
  for (const batch of batchesOf(terms)) {
    const ids = batch.map(({ wallet }) => owners.get(wallet)?.investorId);
    const before = await readHolderTerms(
      change.manager,
      job.token,
      ids.filter((id) => id !== undefined),
    );
    batch.forEach((row, index) => changedTerms.set(row.ref, termChanges(before.get(ids[index] ?? ''), row)));
  }
  await applyInvestors(job, change, rows, changedTerms);
  if (job.isFaulty) return;
  await storeTerms(
    job,
    change,
    await withHolders(
      job,
      change,
      terms.map((row) => ({ ...row, ref: undefined })),
    ),
  );
}

export async function readWhitelist(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const layout = {
    wallet: required(address),
    canSendAfter: required(timeOrZero),
    canReceiveAfter: required(timeOrZero),
    kycExpiresAt: required(timeOrZero),
    canBuyFromOffering: { type: boolean },
  };
  const entries = await job.read(layout, sheet);
  if (entries.some(({ canSendAfter, canReceiveAfter }) => canSendAfter === null || canReceiveAfter === null)) {
    job.warn(
      null,
      null,
      "a holder date of 0 is no restriction here; in Polymath it stood for the token's default date",
    );
  }
  if (job.namedToken && entries.some(({ canBuyFromOffering }) => canBuyFromOffering !== undefined)) {
    const message = 'is read as Polymath v2 read it; v3 ignored it, so import the file of flags after a v3 whitelist';
    job.warn(null, 'canBuyFromOffering', message);
  }
  const rows = entries.map((entry) => ({ ...entry, kycLevel: 1, kycExpiresAt: entry.kycExpiresAt ?? 0 }));
  return (change) => applyWallets(job, change, rows);
}

export async function readAccredited(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const rows = await job.read({ wallet: required(address), accredited: required(boolean) }, sheet);
  return (change) => applyWallets(job, change, rows);
}

const Flag = { accredited: 0, cannotBuyFromOffering: 1, volumeRestricted: 2 } as const;

export async function readFlags(job: ImportJob, sheet: Sheet): Promise<Apply> {
  const layout = { wallet: required(address), flag: required(wholeNumber(0, 255)), value: required(boolean) };
  const rows = (await job.read(layout, sheet)).flatMap(({ row, wallet, flag, value }): WalletRow[] => {
    if (flag === Flag.accredited) return [{ row, wallet, accredited: value }];
    if (flag === Flag.cannotBuyFromOffering) return [{ row, wallet, canBuyFromOffering: !value }];
    const meaning =
      flag === Flag.volumeRestricted
        ? 'marks a volume restriction, which its own file brings as part of a draft policy'
        : 'has no meaning in Polymath';
    job.warn(row, 'flag', `flag ${flag} ${meaning}, so the row is ignored`);
    return [];
  });
  return (change) => applyWallets(job, change, rows);
}
