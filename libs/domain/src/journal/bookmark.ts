// The journal tells which wallets and investors were touched between two snapshots of the database. Whoever keeps
// something derived from them keeps the snapshot that it was read at, and asks in the same statement as its next read.
// Snapshots, unlike a sequence, cannot miss a transaction that began early and committed late.

export interface Bookmark {
  /** Changes with a restart, a failover or a restore, across which transaction ids cannot be compared. */
  era: string | null;
  seen: string;
}

/** Null from a crash until the worker has started the journal again. */
export const ERA_SQL = `(
  select concat_ws(' ', era, extract(epoch from pg_postmaster_start_time()), tableoid,
    (select oid from pg_database where datname = current_database()))
  from journal_state where single)`;

/** True if the journal has all that happened since a bookmark, given as two SQL expressions. Never null. */
export function continuesSql(era: string, seen: string): string {
  return `coalesce(${era} = ${ERA_SQL}
    and (select kept_from from journal_state where single) <= pg_snapshot_xmin(${seen}), false)`;
}

/** A query for the `subject` and `counts` of the entries about the row `token` that the snapshot `seen` did not see. */
export function entriesSinceSql(seen: string): string {
  const ofToken = `select subject, counts from journal
    where scope = any(array[token.id, token.registry_id, token.issuer_id])`;
  return `${ofToken} and xid >= pg_snapshot_xmax(${seen})
    union all ${ofToken} and xid = any(array(select pg_snapshot_xip(${seen})))`;
}

/** An expression for the number of the investor who has the wallet `subject`, among the issuer's of the row `token`. */
export function ownerSql(subject: string): string {
  return `(select investor_id::text from wallet where issuer_id = token.issuer_id and address = ${subject})`;
}
