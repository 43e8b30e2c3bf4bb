import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { isOwnLogSql } from '../ledger';

/**
 * Contracts ignore bytes after a call's arguments. With the registry's id there, a database restored from a backup can
 * tell the writes that it has forgotten from tampering, and does not "repair" them.
 */
export function withOwnMark(calldata: string, registryId: string): string {
  return calldata + registryId.replaceAll('-', '');
}

/** Whether a transaction that is not ours by this database's records was made by a worker with a newer database. */
export async function isLostWrite(manager: EntityManager, calldata: string, registryId: string): Promise<boolean> {
  const mark = withOwnMark('', registryId);
  if (calldata.endsWith(mark)) return true;
  if (!calldata.includes(mark)) return false;
  // A Safe wraps our calldata in its own. A file that this database knows was altered, or had calls added to it.
  const known = await sql(
    manager,
    'select from safe_proposal where registry_id = $1 and marked is not null and position(marker in $2) > 0 limit 1',
    [registryId, calldata],
  );
  return known.length === 0;
}

/** A Safe's transaction can hold more than a file of ours, so there it is the logs that are ours, not the whole. */
export async function proposedHere(
  manager: EntityManager,
  hashes: string[],
): Promise<(log: { transactionHash: string; logIndex?: number }) => boolean> {
  const spans = await sql<{ hash: string; first: number; last: number }>(
    manager,
    'select hash, first_log as first, last_log as last from safe_proposal where hash = any($1) and first_log is not null',
    [hashes],
  );
  return ({ transactionHash, logIndex = -1 }) =>
    spans.some(({ hash, first, last }) => hash === transactionHash && first <= logIndex && logIndex <= last);
}

/** Of these transactions, the ones that this database has no record of signing. */
export async function notSignedHere(manager: EntityManager, hashes: string[]): Promise<Set<string>> {
  const rows = await sql<{ hash: string }>(
    manager,
    'select hash from unnest($1::text[]) as seen(hash) where not exists (select from chain_attempt where hash = seen.hash)',
    [[...new Set(hashes)]],
  );
  return new Set(rows.map(({ hash }) => hash));
}

/** Of these facts, the ones that no transaction or proposal of ours has set. */
export async function setByOthers<Fact extends { log: { transactionHash: string; logIndex?: number } }>(
  manager: EntityManager,
  facts: Fact[],
): Promise<Fact[]> {
  if (facts.length === 0) return [];
  const foreign = await notSignedHere(
    manager,
    facts.map(({ log }) => log.transactionHash),
  );
  if (foreign.size === 0) return [];
  const isProposed = await proposedHere(manager, [...foreign]);
  return facts.filter(({ log }) => foreign.has(log.transactionHash) && !isProposed(log));
}

/** The manager takes a policy's version and hash on trust, so they count only from a transaction of ours. */
export async function holdsPolicy(
  manager: EntityManager,
  tokenId: string,
  version: number,
  hash: string,
): Promise<boolean> {
  const found = await sql(
    manager,
    `select from chain_fact where scope = $1 and kind = 'policy' and value @> $2
       and ${isOwnLogSql(`value ->> 'transaction'`, `(value ->> 'log')::integer`)}`,
    [tokenId, JSON.stringify({ version, hash })],
  );
  return found.length > 0;
}
