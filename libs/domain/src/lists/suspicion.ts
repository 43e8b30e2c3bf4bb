import type { EntityManager } from 'typeorm';
import { DomainError } from '../common';
import { sql } from '../database';
import type { ListSettings } from '../settings';
import type { ListContent } from './content';
import type { StoredList } from './list';

/** A short list may lose this many, whatever share of it they are. */
const ORDINARY_LOSS = { entries: 3, names: 100 };

interface Previous {
  entries: number;
  names: number;
  publishedAt: string | null;
  lastEntryId: string | null;
  overrideDigest: string | null;
}

function suspicionOf(old: Previous, content: ListContent, maxShrinkPercent: number): [string, string] | undefined {
  const sizes = { entries: content.entries.size, names: content.names };
  for (const measure of ['entries', 'names'] as const) {
    const lost = old[measure] - sizes[measure];
    if (lost > ORDINARY_LOSS[measure] && lost * 100 > old[measure] * maxShrinkPercent) {
      const by = `by more than ${maxShrinkPercent}%`;
      return ['list-shrunk', `The list would shrink ${by}, from ${old[measure]} to ${sizes[measure]} ${measure}.`];
    }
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
    `select entries, names, published_at as "publishedAt", last_entry_id as "lastEntryId",
       override_digest as "overrideDigest"
     from screening_list list join screening_list_version loaded on list_id = id and loaded.version = list.version
     where id = $1`,
    [list.id],
  );
  if (!old) return { overridden: false, warnings: [] };
  const { digest, publishedAt } = content;
  const suspicion = suspicionOf(old, content, maxShrinkPercent);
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
