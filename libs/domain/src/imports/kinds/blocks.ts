import type { Change } from '../../changes';
import { sql } from '../../database';
import { isLost, type StoredInvestor } from '../../investors';
import type { ImportJob } from '../import-job';

const REASON = 'An imported file says so.';

interface BlockRow {
  row: number;
  wallet?: string;
  blocked?: boolean;
}

export interface Blocks {
  wholeInvestor: boolean;
  /** The wallets that the chain must hear of. */
  wallets: string[];
}

/**
 * What one investor's rows block that is not blocked yet: the investor if every row says so, and else those wallets.
 * A register that moves by file keeps its blocks that way. A file never lifts one.
 */
export function newBlocks(job: ImportJob, rows: BlockRow[], before: StoredInvestor | undefined): Blocks | undefined {
  if (rows.every(({ blocked }) => blocked === undefined)) return undefined;
  const stopped = (before?.wallets ?? [])
    .filter((wallet) => wallet.blocked || isLost(wallet))
    .map(({ address }) => address);
  const isBlocked = (wallet?: string): boolean => before?.blocked === true || stopped.includes(wallet ?? '');
  for (const { row, wallet, blocked } of rows) {
    if (blocked === false && isBlocked(wallet)) job.warn(row, 'blocked', 'is no, but an import never lifts a block');
  }
  const due = rows.filter(({ wallet, blocked }) => blocked && !isBlocked(wallet));
  if (due.length === 0) return undefined;
  const wholeInvestor = rows.every(({ blocked }) => blocked);
  const others = wholeInvestor ? (before?.wallets ?? []).map(({ address }) => address) : [];
  const wallets = new Set([...due.flatMap(({ wallet }) => wallet ?? []), ...others]);
  return { wholeInvestor, wallets: [...wallets].filter((wallet) => !isBlocked(wallet)) };
}

export async function applyBlocks(change: Change, investors: { ref: string; blocks?: Blocks }[]): Promise<void> {
  const due = investors.flatMap(({ ref, blocks }) => (blocks ? [{ ref, ...blocks }] : []));
  if (due.length === 0) return;
  const refs = due.filter(({ wholeInvestor }) => wholeInvestor).map(({ ref }) => ref);
  const alone = due.flatMap(({ wholeInvestor, wallets }) => (wholeInvestor ? [] : wallets));
  await sql(
    change.manager,
    `with whole as (update investor set blocked = true, updated_at = now() where issuer_id = $1 and ref = any($2))
     update wallet set blocked = true where issuer_id = $1 and address = any($3)`,
    [change.issuerId, refs, alone],
  );
  for (const ref of refs) change.audit('investor.blocked', `investor:${ref}`, { reason: REASON });
  for (const wallet of alone) change.audit('wallet.blocked', `wallet:${wallet}`, { reason: REASON });
  await change.enqueue(due.flatMap(({ wallets }) => wallets.map((wallet) => ({ kind: 'block', wallet }))));
}
