import type { Change } from '../changes';
import { sql } from '../database';
import { tokenSubject } from '../tokens';
import type { Calculated } from './distribution';
import { queuePushes } from './queue-work';
import { readPushable } from './shares';

/** They are read under the issuer's lock, for which a block must not wait long. */
const SHARES_PER_STEP = 1000;
/** A sweep reads every share, so the rest between two grows with their number. */
const SHARES_PER_SECOND_OF_REST = 200;

export interface SweepNotes {
  indexedBlock: number;
  pushRequested: boolean;
  pushFrom: number;
  resting: boolean;
  /** The shares that the payment token refused have waited a day, or a push was asked for. */
  retryRefused: boolean;
}

export const SWEEP_COLUMNS = [
  'network.indexed_block::float8 as "indexedBlock"',
  'push_requested as "pushRequested"',
  'push_from as "pushFrom"',
  'coalesce(sweep_at > now(), false) as resting',
  `coalesce(refusals_cleared_at < now() - interval '1 day', true) as "retryRefused"`,
];

/**
 * Queues what can be paid of the next thousand shares, going through all of them and then starting over. Nothing marks
 * a share as done but the ledger, so one that was held back, or whose payment a reorg undid, comes up again by itself.
 */
export async function sweep(change: Change, distribution: Calculated & SweepNotes): Promise<void> {
  const { id, token, calculation, pushFrom, indexedBlock, retryRefused } = distribution;
  const note = (columns: string, ...values: unknown[]): Promise<unknown> =>
    sql(change.manager, `update distribution set ${columns} where id = $1`, [id, ...values]);
  if (distribution.resting) return;
  if (pushFrom >= calculation.shares) {
    const rest = 1 + calculation.shares / SHARES_PER_SECOND_OF_REST;
    await note('push_from = 0, push_requested = false, sweep_at = now() + make_interval(secs => $2)', rest);
    return;
  }

  let { refusalsAfter } = distribution;
  if (pushFrom === 0) await note('swept_block = $2', indexedBlock);
  if (pushFrom === 0 && retryRefused) {
    refusalsAfter = indexedBlock;
    await note('refusals_after = $2, refusals_cleared_at = now()', refusalsAfter);
  }
  await note('push_from = $2, sweep_at = now()', pushFrom + SHARES_PER_STEP);
  const next = Array.from({ length: SHARES_PER_STEP }, (_, offset) => pushFrom + offset);
  const shares = await readPushable(change.manager, { ...distribution, refusalsAfter }, next);
  if (shares.length === 0) return;
  change.auditFirst('distribution.step-queued', tokenSubject(token), { id, step: 'push', shares: shares.length });
  await queuePushes(
    change,
    distribution,
    shares.map(({ position }) => position),
  );
}
