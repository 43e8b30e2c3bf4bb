import type { Change } from '../changes';
import { sql } from '../database';
import { tokenSubject } from '../tokens';
import type { Distribution } from './distribution';
import { queuePushes } from './queue-work';
import { readPushable } from './shares';

const SHARES_PER_OPERATION = 1000;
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
 * Queues the next shares that can be paid, going through all of them in order and then starting over. Nothing marks a
 * share as done but the ledger, so one that was held back, or whose payment a reorg undid, comes up again by itself.
 */
export async function sweep(change: Change, distribution: Distribution & SweepNotes): Promise<void> {
  const { manager } = change;
  const { id, token, pushFrom, indexedBlock } = distribution;
  if (distribution.resting) return;
  let { refusalsAfter } = distribution;
  if (pushFrom === 0 && distribution.retryRefused) {
    refusalsAfter = indexedBlock;
    await sql(manager, 'update distribution set refusals_after = $2, refusals_cleared_at = now() where id = $1', [
      id,
      refusalsAfter,
    ]);
  }

  const shares = await readPushable(
    manager,
    { ...distribution, refusalsAfter },
    { from: pushFrom, limit: SHARES_PER_OPERATION },
  );
  const last = shares.at(-1);
  if (last) {
    change.auditFirst('distribution.step-queued', tokenSubject(token), { id, step: 'push', shares: shares.length });
    await queuePushes(
      change,
      distribution,
      shares.map(({ position }) => position),
    );
    await sql(manager, 'update distribution set push_from = $2, sweep_at = null where id = $1', [
      id,
      last.position + 1,
    ]);
    return;
  }
  // Only a sweep that saw all shares at once shows that there is nothing to push until another block comes.
  await sql(
    manager,
    `update distribution set push_from = 0, push_requested = false, swept_block = $2,
       sweep_at = now() + make_interval(secs => $3) where id = $1`,
    [id, pushFrom === 0 ? indexedBlock : -1, 1 + (distribution.calculation?.shares ?? 0) / SHARES_PER_SECOND_OF_REST],
  );
}
