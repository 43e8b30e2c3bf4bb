import { paced } from '@gatehouse/files';
import { getAddress } from 'ethers';
import type { EntityManager } from 'typeorm';
import { readInPages, sql } from '../database';
import type { ListContent, StoredEntry } from './content';
import type { StoredList } from './list';

const ROWS_PER_STATEMENT = 1000;

export interface StoredVersion {
  version: number;
  added: number;
  changed: number;
  removed: number;
}

function* inBatches<Item>(items: Item[]): Generator<Item[]> {
  for (let start = 0; start < items.length; start += ROWS_PER_STATEMENT) {
    yield items.slice(start, start + ROWS_PER_STATEMENT);
  }
}

async function currentFingerprints(manager: EntityManager, listId: string): Promise<Map<string, string>> {
  const fingerprints = new Map<string, string>();
  const current = 'select id, fingerprint from screening_list_entry where list_id = $1 and until is null';
  for await (const rows of readInPages<{ id: string; fingerprint: string }>(manager, current, [listId])) {
    for (const { id, fingerprint } of rows) fingerprints.set(id, fingerprint);
  }
  return fingerprints;
}

async function insertEntries(
  manager: EntityManager,
  listId: string,
  version: number,
  entries: StoredEntry[],
): Promise<void> {
  const wallets: { address: string; id: string }[] = [];
  await paced(
    entries.flatMap(({ entry }) => entry.wallets.map((wallet) => ({ wallet, id: entry.id }))),
    ({ wallet, id }) => wallets.push({ address: getAddress(wallet), id }),
  );
  await sql(
    manager,
    `with wallets as (
       insert into screening_list_wallet (address, list_id, entry_id, since)
       select address, $1, id, $2 from json_to_recordset($4) as given(address text, id text))
     insert into screening_list_entry (list_id, id, since, fingerprint, entry)
     select $1, entry ->> 'id', $2, fingerprint, entry from jsonb_to_recordset($3) as given(fingerprint text, entry jsonb)`,
    [listId, version, JSON.stringify(entries), JSON.stringify(wallets)],
  );
}

/** Stores only what differs from the current version, and makes no version where nothing does. The list is locked. */
export async function storeVersion(
  manager: EntityManager,
  list: StoredList,
  content: ListContent,
): Promise<StoredVersion> {
  const ended = await currentFingerprints(manager, list.id);
  const fresh: StoredEntry[] = [];
  let changed = 0;
  await paced(content.entries, ([id, stored]) => {
    if (ended.get(id) === stored.fingerprint) return void ended.delete(id);
    if (ended.has(id)) changed += 1;
    fresh.push(stored);
  });
  const diff = { added: fresh.length - changed, changed, removed: ended.size - changed };
  if (fresh.length === 0 && ended.size === 0) return { version: list.version, ...diff };

  const version = list.version + 1;
  for (const ids of inBatches([...ended.keys()])) {
    await sql(
      manager,
      `with wallets as (delete from screening_list_wallet where list_id = $1 and entry_id = any($2))
       update screening_list_entry set until = $3 where list_id = $1 and id = any($2) and until is null`,
      [list.id, ids, version],
    );
  }
  for (const batch of inBatches(fresh)) await insertEntries(manager, list.id, version, batch);

  const { format, publishedAt, entries, names, wallets, files, warnings } = content;
  await sql(
    manager,
    `with list as (update screening_list set version = $2 where id = $1)
     insert into screening_list_version
       (list_id, version, format, published_at, entries, names, wallets, added, changed, removed, files, warnings)
     values ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)`,
    [
      ...[list.id, version, format, publishedAt, entries.size, names, wallets, diff.added, changed, diff.removed],
      ...[JSON.stringify(files), JSON.stringify(warnings)],
    ],
  );
  return { version, ...diff };
}
