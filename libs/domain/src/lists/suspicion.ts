import type { EntityManager } from 'typeorm';
import { DomainError } from '../common';
import { readInPages, sql } from '../database';
import type { ListSettings } from '../settings';
import type { ListContent } from './content';
import type { StoredList } from './list';

/** A short list may lose this many, though they are a larger share of it than the setting allows. */
const ORDINARY_LOSS = { entries: 3, names: 100, wallets: 3 };

interface Previous {
  entries: number;
  names: number;
  wallets: number;
  publishedAt: string | null;
  lastEntryId: string | null;
  overrideDigest: string | null;
}

/** The wallets that are gone though their entry stays, as when a file or a column is forgotten. */
async function countStripped(manager: EntityManager, listId: string, { entries }: ListContent): Promise<number> {
  const kept = new Set([...entries.values()].flatMap(({ entry }) => entry.wallets));
  const stripped = new Set<string>();
  const listed = 'select lower(address) as address, entry_id as id from screening_list_wallet where list_id = $1';
  for await (const rows of readInPages<{ address: string; id: string }>(manager, listed, [listId])) {
    for (const { address, id } of rows) if (entries.has(id) && !kept.has(address)) stripped.add(address);
  }
  return stripped.size;
}

function suspicionOf(
  old: Previous,
  content: ListContent,
  stripped: number,
  maxShrinkPercent: number,
): [string, string] | undefined {
  const isSharp = (measure: keyof typeof ORDINARY_LOSS, lost: number): boolean => {
    const isMostOfIt = measure === 'entries' && lost * 2 > old.entries && lost > 1;
    return (lost > ORDINARY_LOSS[measure] || isMostOfIt) && lost * 100 > old[measure] * maxShrinkPercent;
  };
  const sizes = { entries: content.entries.size, names: content.names };
  for (const measure of ['entries', 'names'] as const) {
    if (isSharp(measure, old[measure] - sizes[measure])) {
      const by = `by more than ${maxShrinkPercent}%`;
      return ['list-shrunk', `The list would shrink ${by}, from ${old[measure]} to ${sizes[measure]} ${measure}.`];
    }
  }
  if (isSharp('wallets', stripped)) {
    const loss = `Entries that stay would lose ${stripped} of the list's ${old.wallets} wallets`;
    return ['list-shrunk', `${loss}: a file or a column may be missing.`];
  }
  const lostItsEnd = old.lastEntryId !== null && content.lastEntryId === null && !content.entries.has(old.lastEntryId);
  if (lostItsEnd && sizes.entries < old.entries) {
    return ['list-truncated', 'The file looks cut off: it lacks both its usual ending and its last entries.'];
  }
  return undefined;
}

/** Holds new content against the current version. It throws what must not be loaded, and gives what is only odd. */
export async function vet(
  manager: EntityManager,
  list: StoredList,
  content: ListContent,
  { maxShrinkPercent }: ListSettings,
): Promise<{ overridden: boolean; warnings: string[] }> {
  const [old] = await sql<Previous>(
    manager,
    `select entries, names, wallets, published_at as "publishedAt", last_entry_id as "lastEntryId",
       override_digest as "overrideDigest"
     from screening_list list join screening_list_version loaded on list_id = id and loaded.version = list.version
     where id = $1`,
    [list.id],
  );
  if (!old) return { overridden: false, warnings: [] };
  const { digest, publishedAt } = content;
  const suspicion = suspicionOf(old, content, await countStripped(manager, list.id, content), maxShrinkPercent);
  if (suspicion && old.overrideDigest !== digest) {
    const [code, cause] = suspicion;
    const remedy = `If it is right, allow its digest with POST /v1/screening/lists/${list.list}/overrides.`;
    throw new DomainError('refused', code, `${cause} Version ${list.version} stays. ${remedy}`, { digest });
  }
  const isOlder = publishedAt !== null && old.publishedAt !== null && publishedAt < old.publishedAt;
  return {
    overridden: suspicion !== undefined,
    warnings: isOlder ? [`The file is of ${publishedAt}, and the one before it was of ${old.publishedAt}.`] : [],
  };
}
