import { type Lockup, lockedBy } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import { conflict, type DomainError } from '../common';
import { sql } from '../database';
import type { LockupTerms } from '../operations';
import { factsSql, openTasksSql, tokenNow, type TokenRef } from '../tokens';
import { type Schedule, termsOf } from './schedule';

/** The contract keeps no more, so that a transfer's gas stays bounded. */
export const MAX_LIVE_LOCKUPS = 32;

export interface StoredLockup extends Lockup {
  id: string;
  /** These terms are accepted, and the ledger does not show them yet. */
  pending: boolean;
}

export interface NewLockup {
  investorId: string;
  schedule: Schedule;
}

/** What `lockupsSql` gives. */
export interface LockupRows {
  indexed: (LockupTerms & { id: string; struck: string })[] | null;
  open: { lockupId: string; terms: LockupTerms | null }[] | null;
}

/** An investor's lockups, in a statement that has the row `token`. `investor` is their number as text. */
export function lockupsSql(investor: string): string {
  return `json_build_object(
    'indexed', (select json_agg(fact.value || jsonb_build_object('id', fact.key::text)) from ${factsSql('lockup', investor)}),
    'open', (select json_agg(task.payload order by task.id) from ${openTasksSql('lockup', investor)}))`;
}

/** The indexed lockups with the accepted changes applied, oldest first. */
export function lockupsFrom({ indexed, open }: LockupRows): StoredLockup[] {
  const lockups = new Map<string, StoredLockup>();
  for (const row of indexed ?? []) {
    lockups.set(row.id, { ...row, amount: BigInt(row.amount), struck: BigInt(row.struck), pending: false });
  }
  for (const { lockupId: id, terms } of open ?? []) {
    const struck = lockups.get(id)?.struck ?? 0n;
    if (terms) lockups.set(id, { ...terms, id, amount: BigInt(terms.amount), struck, pending: true });
    else lockups.delete(id);
  }
  return [...lockups.values()].sort((a, b) => Number(BigInt(a.id) - BigInt(b.id)));
}

export async function readLockups(
  manager: EntityManager,
  token: TokenRef,
  investorIds: string[],
): Promise<Map<string, StoredLockup[]>> {
  const rows = await sql<{ id: string; lockups: LockupRows }>(
    manager,
    `select asked.id, ${lockupsSql('asked.id')} as lockups from token, unnest($2::text[]) asked(id) where token.id = $1`,
    [token.id, [...new Set(investorIds)]],
  );
  return new Map(rows.map(({ id, lockups }) => [id, lockupsFrom(lockups)]));
}

export function countLive(lockups: Lockup[], now: number): number {
  return lockups.filter((lockup) => lockedBy(lockup, now) > 0n).length;
}

export function tooManyLockups(): DomainError {
  return conflict('too-many-lockups', `An investor has at most ${MAX_LIVE_LOCKUPS} live lockups in one token.`);
}

/** The indexes of the entries that find no room, if all are added in order. */
export async function crowdedLockups(manager: EntityManager, token: TokenRef, entries: NewLockup[]): Promise<number[]> {
  const now = await tokenNow(manager, token);
  const investorIds = entries.map(({ investorId }) => investorId);
  const existing = await readLockups(manager, token, investorIds);
  const live = new Map([...existing].map(([investorId, lockups]) => [investorId, countLive(lockups, now)]));
  return entries.flatMap(({ investorId, schedule }, index) => {
    const count = live.get(investorId) ?? 0;
    if (count >= MAX_LIVE_LOCKUPS) return [index];
    live.set(investorId, count + countLive([{ ...schedule, struck: 0n }], now));
    return [];
  });
}

/** Queues new lockups, and returns their ids. */
export async function queueLockups(change: Change, token: TokenRef, entries: NewLockup[]): Promise<string[]> {
  if ((await crowdedLockups(change.manager, token, entries)).length > 0) throw tooManyLockups();
  const rows = await sql<{ id: string }>(
    change.manager,
    `select nextval('lockup_id') as id from generate_series(1, $1) order by id`,
    [entries.length],
  );
  const ids = rows.map(({ id }) => id);
  await change.enqueue(
    entries.map(({ investorId, schedule }, index) => ({
      kind: 'lockup',
      tokenId: token.id,
      investorId,
      lockupId: String(ids[index]),
      terms: termsOf(schedule),
    })),
  );
  return ids;
}
