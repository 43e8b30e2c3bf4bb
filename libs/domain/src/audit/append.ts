import { randomBytes } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { type Entry, hashOf, NO_HASH, PARTS, SALT_LENGTH } from './entry-hash';

const ROWS_PER_STATEMENT = 1000;
const SALTS_LENGTH = PARTS.length * SALT_LENGTH;
const PLATFORM_LOG = '00000000-0000-0000-0000-000000000000';

/** An entry that has no place in the log yet. Without a time, it gets the database's. */
export type Draft = Pick<Entry, 'actorId' | 'actorName' | 'action' | 'subject' | 'details' | 'operationId'> & {
  at?: string;
};

export interface Head {
  sequence: number;
  hash: string;
}

/** SQL for a timestamp as it is hashed. The era is there so that no two times read the same. */
export function isoSql(time: string): string {
  return `replace(to_char(${time} at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"BC'), 'AD', '')`;
}

export async function readHead(manager: EntityManager, issuerId: string | null): Promise<Head> {
  const [head] = await sql<Head>(
    manager,
    `select sequence::float8, encode(hash, 'hex') as hash from audit_head where log = $1`,
    [issuerId ?? PLATFORM_LOG],
  );
  return head ?? { sequence: 0, hash: NO_HASH };
}

/**
 * A log is locked by its issuer's row, which every write of the issuer takes first of all. So whoever gets it without
 * waiting knows that no such write is under way, and cannot deadlock with one.
 */
export async function lockLog(manager: EntityManager, issuerId: string | null, wait: boolean): Promise<boolean> {
  if (!manager.queryRunner?.isTransactionActive) throw new Error('The audit log is written in a transaction.');
  const locked =
    issuerId === null
      ? await sql(manager, `select pg_advisory_xact_lock(hashtextextended('gatehouse.audit', 0))`)
      : await sql(manager, `select from issuer where id = $1 for no key update ${wait ? '' : 'skip locked'}`, [
          issuerId,
        ]);
  return wait || locked.length > 0;
}

export async function leaveInInbox(manager: EntityManager, issuerId: string | null, drafts: Draft[]): Promise<void> {
  await sql(
    manager,
    `insert into audit_inbox (issuer_id, entry)
     select $1, entry || jsonb_build_object('at', ${isoSql('clock_timestamp()')}) from jsonb_array_elements($2) as entry`,
    [issuerId, JSON.stringify(drafts)],
  );
}

/** Appends what waits in the inbox, and then the drafts. The log must be locked. */
export async function append(manager: EntityManager, issuerId: string | null, drafts: Draft[]): Promise<void> {
  const [start] = await sql<{ head: Head | null; waiting: Draft[] }>(
    manager,
    `with taken as (delete from audit_inbox where issuer_id = $1 returning id, entry)
     select (select coalesce(jsonb_agg(entry order by id), '[]') from taken) as waiting,
       (select json_build_object('sequence', sequence, 'hash', encode(hash, 'hex')) from audit_head where log = $2) as head`,
    [issuerId, issuerId ?? PLATFORM_LOG],
  );
  const all = (start?.waiting ?? []).concat(drafts);
  let head: Head = start?.head ?? { sequence: 0, hash: NO_HASH };
  let unstored: Entry[] = [];
  for (let first = 0; first < all.length; first += ROWS_PER_STATEMENT) {
    const batch = all.slice(first, first + ROWS_PER_STATEMENT);
    const places = await reserve(manager, batch.length);
    // A batch is hashed while the database stores the one before it.
    const storing = store(manager, issuerId, unstored);
    [unstored] = await Promise.all([setImmediate().then(() => chain(issuerId, head, batch, places)), storing]);
    head = unstored.at(-1) ?? head;
  }
  await store(manager, issuerId, unstored);
}

interface Places {
  ids: string[];
  now: string;
}

async function reserve(manager: EntityManager, count: number): Promise<Places> {
  const [places] = await sql<Places>(
    manager,
    `select array_agg(nextval('audit_entry_id_seq')) as ids, ${isoSql('clock_timestamp()')} as now
     from generate_series(1, $1)`,
    [count],
  );
  return places as Places;
}

function chain(issuerId: string | null, after: Head, drafts: Draft[], { ids, now }: Places): Entry[] {
  const salts = randomBytes((drafts.length * SALTS_LENGTH) / 2).toString('hex');
  let head = after;
  return drafts.map(({ at = now, actorId, actorName, action, subject, details, operationId }, index) => {
    const entry: Entry = {
      id: ids[index] as string,
      issuerId,
      sequence: head.sequence + 1,
      at,
      actorId,
      actorName,
      action,
      subject,
      details,
      operationId,
      salts: salts.slice(index * SALTS_LENGTH, (index + 1) * SALTS_LENGTH),
      erased: null,
      previousHash: head.hash,
      hash: '',
    };
    entry.hash = hashOf(entry);
    head = entry;
    return entry;
  });
}

async function store(manager: EntityManager, issuerId: string | null, entries: Entry[]): Promise<void> {
  const head = entries.at(-1);
  if (!head) return;
  await sql(
    manager,
    `with head as (
       insert into audit_head values ($3, $4, decode($5, 'hex'))
       on conflict (log) do update set sequence = excluded.sequence, hash = excluded.hash)
     insert into audit_entry (id, issuer_id, sequence, at, actor_id, actor_name, action, subject, details, operation_id,
       salts, previous_hash, hash) overriding system value
     select id, $1, sequence, at, "actorId", "actorName", action, subject, details, "operationId",
       decode(salts, 'hex'), decode("previousHash", 'hex'), decode(hash, 'hex')
     from json_to_recordset($2) as entry(id bigint, sequence bigint, at timestamptz, "actorId" text, "actorName" text,
       action text, subject text, details jsonb, "operationId" uuid, salts text, "previousHash" text, hash text)`,
    [issuerId, JSON.stringify(entries), issuerId ?? PLATFORM_LOG, head.sequence, head.hash],
  );
}

/** Moves into their logs the entries that wait for an issuer whose write has ended. */
export async function emptyInboxes(manager: EntityManager): Promise<void> {
  const waiting = await sql<{ issuerId: string }>(manager, 'select distinct issuer_id as "issuerId" from audit_inbox');
  for (const { issuerId } of waiting) {
    await manager.transaction(async (transaction) => {
      if (await lockLog(transaction, issuerId, false)) await append(transaction, issuerId, []);
    });
  }
}
