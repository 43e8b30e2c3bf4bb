import { createHash } from 'node:crypto';
import { counted } from '@gatehouse/files';
import { formatAmount, quote, type Reason } from '@gatehouse/modules';
import type { Change } from '../../changes';
import { conflict } from '../../common';
import { sql } from '../../database';
import { isLost, readInvestors } from '../../investors';
import { queueMoves } from '../../moves';
import { openWork } from '../../operations';
import { tokenSubject } from '../../tokens';
import { aboveZero, AMOUNT_SYNONYMS, REASON, REF, required, sameToken, units, WALLET } from '../columns';
import { withHolders } from '../holders';
import { batchesOf, differences, type Importer, type ImportJob } from '../import-job';

/** They are judged in one go, on one state of the ledger. */
export const MOST_MINTS = 20_000;

export interface MintRow {
  row: number;
  ref?: string;
  wallet?: string;
  amount: bigint;
  reason?: string;
}

interface Mint extends MintRow {
  kind: 'mint';
  to: string;
}

/** A wallet needs no investor, since a policy may admit it by a token that it holds. A reference must be one. */
async function withReceivers(job: ImportJob, change: Change, rows: MintRow[]): Promise<Mint[]> {
  const byWallet = (row: MintRow): boolean => row.ref === undefined && row.wallet !== undefined;
  const mints = rows.filter(byWallet).map((row): Mint => ({ ...row, kind: 'mint', to: row.wallet as string }));
  for (const batch of batchesOf(
    await withHolders(
      job,
      change,
      rows.filter((row) => !byWallet(row)),
    ),
  )) {
    const investors = await readInvestors(
      change.manager,
      change.issuerId,
      batch.map(({ ref }) => ref),
    );
    for (const entry of batch) {
      const own = investors.get(entry.ref)?.wallets.filter((wallet) => !isLost(wallet) && !wallet.unlinking) ?? [];
      const to = entry.wallet ?? (own.length === 1 ? own[0]?.address : undefined);
      if (to) mints.push({ ...entry, kind: 'mint', to });
      else job.fault(entry.row, 'wallet', `is required, since ${quote(entry.ref)} has ${own.length} wallets`);
    }
  }
  return mints.sort((a, b) => a.row - b.row);
}

/** The same mints in another order, or saved in another form, are the same file. */
async function refuseRepeat(job: ImportJob, change: Change, mints: Mint[]): Promise<void> {
  const meaning = mints.map(({ to, amount }) => `${to} ${amount}`).sort();
  const fingerprint = createHash('sha256').update(meaning.join('\n')).digest();
  const [earlier] = await sql<{ at: Date }>(
    change.manager,
    `with stored as (insert into imported_mints (token_id, fingerprint) values ($1, $2) on conflict do nothing)
     select imported_at as at from imported_mints where token_id = $1 and fingerprint = $2`,
    [job.token.id, fingerprint],
  );
  if (!earlier) return;
  const message = `these mints were already imported at ${earlier.at.toISOString()}`;
  if (job.options.force) return job.warn(null, null, `${message}, and are minted again`);
  const advice = `${message}; set the parameter \`force\` to mint them again`;
  throw conflict('already-imported', `Nothing was imported: ${advice}.`, {
    errors: [{ row: null, column: null, message: advice }],
  });
}

/** After the moves that are accepted and not yet indexed, which use up a cap too. */
async function judge(job: ImportJob, { manager }: Change, mints: Mint[]): Promise<Reason[][]> {
  const { id: tokenId, registryId } = job.token;
  const filter = { registryId, tokenId, kinds: ['mint' as const, 'burn' as const, 'forced' as const] };
  let open = await openWork(manager, filter);
  for (let attempt = 1; ; attempt += 1) {
    const verdicts = (await job.services.moveJudge.judge(manager, tokenId, [...open, ...mints])).slice(open.length);
    if (attempt === 5 || verdicts.every((reasons) => reasons.length === 0)) return verdicts;
    // A move that was indexed between the two reads has been counted twice.
    const stillOpen = await openWork(manager, filter);
    if (stillOpen.length === open.length) return verdicts;
    open = stillOpen;
  }
}

export async function applyMints(job: ImportJob, change: Change, rows: MintRow[]): Promise<void> {
  const { token } = job;
  const surplus = rows[MOST_MINTS];
  if (surplus) return job.fault(surplus.row, null, `the file has more than the limit of ${counted(MOST_MINTS)} mints`);
  const mints = await withReceivers(job, change, rows);
  if (mints.length === 0) return;
  if (!job.isFaulty) await refuseRepeat(job, change, mints);

  const verdicts = await judge(job, change, mints);
  const firstRows = new Map<string, number>();
  mints.forEach(({ row, to, amount: baseUnits, reason }, index) => {
    for (const { code, message } of verdicts[index] ?? []) {
      const party = job.hasColumn('wallet') ? 'wallet' : 'ref';
      job.fault(row, ['blocked', 'not-eligible'].includes(code) ? party : 'amount', `is refused (${code}): ${message}`);
    }
    const amount = formatAmount(baseUnits, token.decimals);
    const twin = firstRows.get(`${to} ${amount}`);
    if (twin) job.warn(row, null, `the row repeats row ${twin}, and both are minted`);
    else firstRows.set(`${to} ${amount}`, row);
    change.audit('mint.requested', tokenSubject(token), { to, amount, reason });
    job.record(row, 'created', to, () => differences(null, { amount }));
  });
  if (!job.isFaulty)
    await queueMoves(
      change,
      token,
      mints.map(({ kind, to, amount }) => ({ kind, to, amount })),
    );
}

export const importMints: Importer = async (job) => {
  const rows = await job.read({
    wallet: { ...WALLET, synonyms: [...WALLET.synonyms, 'to', 'to address', 'recipient', 'receiver'] },
    ref: { ...REF, synonyms: REF.synonyms.filter((name) => !name.startsWith('ref')), vague: ['investor'] },
    amount: required({
      type: aboveZero(units(job.token)),
      synonyms: AMOUNT_SYNONYMS,
      vague: ['shares', 'units', 'balance'],
    }),
    token: sameToken(job.token),
    reason: REASON,
  });
  return (change) => applyMints(job, change, rows);
};
