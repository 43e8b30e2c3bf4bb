import type { Change } from '../changes';
import { conflict } from '../common';
import { sql } from '../database';

/** A wallet's record on chain has this many bits for lists. */
export const MAX_ALLOWLISTS = 128;

/** Creates the lists that do not exist yet, and gives their names. The caller's audit entry covers them. */
export async function ensureAllowlists(change: Change, names: Iterable<string>): Promise<string[]> {
  const { manager, issuerId } = change;
  const rows = await sql<{ name: string }>(manager, 'select name from allowlist where issuer_id = $1', [issuerId]);
  const known = new Set(rows.map(({ name }) => name));
  const missing = [...new Set(names)].filter((name) => !known.has(name));
  if (missing.length === 0) return missing;
  if (known.size + missing.length > MAX_ALLOWLISTS) {
    const total = known.size + missing.length;
    throw conflict(
      'too-many-allowlists',
      `An issuer may have ${MAX_ALLOWLISTS} allowlists, and this would make ${total}.`,
    );
  }
  // Lists are never deleted, since an earlier policy may name them, so the bits in use have no gaps.
  await sql(
    manager,
    `insert into allowlist (issuer_id, name, bit)
     select $1, name, $3 + position - 1 from unnest($2::text[]) with ordinality as given(name, position)`,
    [issuerId, missing, known.size],
  );
  return missing;
}
