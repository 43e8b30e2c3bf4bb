import type { EntityManager } from 'typeorm';
import { sql } from '../database';

/**
 * Contracts ignore bytes after a call's arguments. With the registry's id there, a database restored from a backup can
 * tell the writes that it has forgotten from tampering, and does not "repair" them.
 */
export function withOwnMark(calldata: string, registryId: string): string {
  return calldata + registryId.replaceAll('-', '');
}

export function hasOwnMark(calldata: string, registryId: string): boolean {
  return calldata.endsWith(withOwnMark('', registryId));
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
       and exists (select from chain_attempt where hash = value ->> 'transaction')`,
    [tokenId, JSON.stringify({ version, hash })],
  );
  return found.length > 0;
}
