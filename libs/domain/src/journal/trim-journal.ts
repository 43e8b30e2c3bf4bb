import type { EntityManager } from 'typeorm';
import { sql } from '../database';

/** An entry is kept for one to two of these. A reader that stays away longer starts afresh, so only speed depends on it. */
const TRIM_EVERY = '5 minutes';

/** Drops old entries, and starts the journal again after a crash of the database. Every worker may call it, and often. */
export async function trimJournal(manager: EntityManager): Promise<void> {
  await sql(
    manager,
    `with started as (
       insert into journal_state select where not exists (select from journal_state where single) on conflict do nothing),
     moved as (
       update journal_state set kept_from = least(marked, pg_snapshot_xmin(pg_current_snapshot())),
         marked = pg_snapshot_xmin(pg_current_snapshot()), marked_at = now()
       -- A mark in the future came with a dump of another cluster, and so did any entry there.
       where single and (marked_at < now() - interval '${TRIM_EVERY}' or marked > pg_snapshot_xmax(pg_current_snapshot()))
       returning kept_from)
     delete from journal using moved where xid < kept_from or xid >= pg_snapshot_xmax(pg_current_snapshot())`,
  );
}
