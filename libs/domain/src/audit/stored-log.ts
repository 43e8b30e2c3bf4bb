import type { EntityManager } from 'typeorm';
import { readInPages, sql } from '../database';
import { type Head, isoSql, readHead } from './append';
import type { Entry } from './entry-hash';
import { type Break, type Erasures, erasuresOf, LogCheck, noteErasure } from './log-check';

/** Reads a row of `audit_entry` as an `Entry`. A JSON null in `erased` must not pass for none. */
export const ENTRY_COLUMNS = `id, issuer_id as "issuerId", sequence::float8, ${isoSql('at')} as at, actor_id as "actorId",
  actor_name as "actorName", action, subject, details, operation_id as "operationId", encode(salts, 'hex') as salts,
  case when erased = 'null' then '{}' else erased end as erased,
  encode(previous_hash, 'hex') as "previousHash", encode(hash, 'hex') as hash`;

export interface CheckedLog {
  /** The last entry before any break. */
  head: Head;
  erasedEntries: number;
  broken?: Break;
}

const inLog = (issuerId: string | null): string =>
  issuerId === null ? 'issuer_id is null and $1::uuid is null' : 'issuer_id = $1';

async function readErasures(manager: EntityManager, issuerId: string | null, page: Entry[]): Promise<Erasures> {
  const erasures: Erasures = new Map();
  const subjects = [...new Set(page.flatMap(erasuresOf))];
  if (subjects.length === 0) return erasures;
  const statement = `select ${ENTRY_COLUMNS} from audit_entry where ${inLog(issuerId)} and subject = any($2)`;
  for (const entry of await sql<Entry>(manager, statement, [issuerId, subjects])) noteErasure(erasures, entry);
  return erasures;
}

/** Hashes the whole log again, a page at a time. `manager` must see one moment. */
export async function checkStoredLog(manager: EntityManager, issuerId: string | null): Promise<CheckedLog> {
  const check = new LogCheck();
  const result = (broken: Break | undefined): CheckedLog => {
    const { sequence, hash } = check.head;
    return { head: { sequence, hash }, erasedEntries: check.erasedEntries, broken };
  };
  const statement = `select ${ENTRY_COLUMNS} from audit_entry where ${inLog(issuerId)} order by audit_entry.sequence`;
  for await (const page of readInPages<Entry>(manager, statement, [issuerId])) {
    const erasures = await readErasures(manager, issuerId, page);
    for (const entry of page) {
      const broken = check.next(entry, erasures);
      if (broken) return result(broken);
    }
  }
  return result(check.end(await readHead(manager, issuerId)));
}

export async function storedHashes(
  manager: EntityManager,
  issuerId: string,
  sequences: number[],
): Promise<Map<number, string>> {
  const rows = await sql<Head>(
    manager,
    `select sequence::float8, encode(hash, 'hex') as hash from audit_entry where issuer_id = $1 and sequence = any($2)`,
    [issuerId, sequences],
  );
  return new Map(rows.map(({ sequence, hash }) => [sequence, hash]));
}
