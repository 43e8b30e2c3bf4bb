import { Injectable } from '@nestjs/common';
import { type ComparableQuery, type ListEntry, NameIndex, type Topic } from '@gatehouse/screening';
import { LRUCache } from 'lru-cache';
import { DataSource } from 'typeorm';
import { Slots } from '../common';
import { readInPages, sql } from '../database';
import type { StoredEntry } from './content';
import type { ListVersionRef, StoredList } from './list';
import { inVersion } from './lists.queries';

/** What one process keeps in memory, over all lists. The one that was used longest ago goes first. */
const MOST_NAMES = 1_500_000;
const MOST_INDEXES = 1000;
/** Up to this many changed entries are laid over an older index, which spares building the whole again. */
const MOST_CHANGES = 2000;
/** Each holds a connection while it reads. */
const BUILDS_AT_ONCE = 4;

export interface ListHit extends ListVersionRef {
  id: string;
  /** The entry's primary name. */
  name: string;
  matchedName: string;
  score: number;
  explanation: string;
  topics: Topic[];
  programs: string[];
  /** Changes when anything in the entry does. */
  fingerprint: string;
}

/** Searches one version of a list, or a part of it. */
export interface ListSearch {
  isEmpty: boolean;
  search(query: ComparableQuery, limit: number): ListHit[];
}

/** The entries of a version that came after an earlier one, and the ids whose earlier form they no longer have. */
interface Layer {
  index: NameIndex;
  fingerprints: Map<ListEntry, string>;
  superseded: Set<string>;
  names: number;
}

function searchLayer(list: StoredList, layer: Layer, query: ComparableQuery, limit: number): ListHit[] {
  return layer.index.search(query, { limit }).map(({ entry, matchedName, score, explanation }) => ({
    list: list.list,
    owner: list.owner,
    version: list.version,
    id: entry.id,
    name: entry.names[0]?.name ?? matchedName,
    matchedName,
    score,
    explanation,
    topics: entry.topics,
    programs: entry.programs,
    fingerprint: layer.fingerprints.get(entry) as string,
  }));
}

export function bestFirst<Hit extends { score: number }>(hits: Hit[], limit: number): Hit[] {
  return hits.sort((a, b) => b.score - a.score).slice(0, limit);
}

/** The name indexes of this process. A version never changes, so nothing here can be out of date. */
@Injectable()
export class ListIndexes {
  private readonly layers = new LRUCache<string, Layer>({
    max: MOST_INDEXES,
    maxSize: MOST_NAMES,
    sizeCalculation: ({ names }) => names + 1,
  });
  private readonly building = new Map<string, Promise<Layer>>();
  private readonly builds = new Slots(BUILDS_AT_ONCE);
  /** By list, the version that was last indexed whole. */
  private readonly bases = new Map<string, number>();

  constructor(private readonly dataSource: DataSource) {}

  /** The entries of `list.version` that were added or changed after the version `after`; after 0, all of them. */
  async open(list: StoredList, after: number = 0): Promise<ListSearch> {
    const baseVersion = after === 0 ? await this.baseFor(list) : list.version;
    const base = await this.layer(list.id, after, baseVersion);
    if (baseVersion === list.version) {
      return { isEmpty: base.fingerprints.size === 0, search: (query, limit) => searchLayer(list, base, query, limit) };
    }
    const top = await this.layer(list.id, baseVersion, list.version);
    return {
      isEmpty: false,
      search(query, limit) {
        const older = searchLayer(list, base, query, limit + top.superseded.size);
        const standing = older.filter(({ id }) => !top.superseded.has(id));
        return bestFirst([...standing, ...searchLayer(list, top, query, limit)], limit);
      },
    };
  }

  private async baseFor({ id, version }: StoredList): Promise<number> {
    const base = this.bases.get(id) ?? 0;
    if (base >= version) return version;
    if (this.layers.has(`${id} ${base} ${version}`) && base > 0) return base;
    if (this.layers.has(`${id} 0 ${base}`)) {
      const [changes] = await sql<{ areFew: boolean }>(
        this.dataSource.manager,
        `select sum(added + changed + removed) <= $4 as "areFew" from screening_list_version
         where list_id = $1 and version > $2 and version <= $3`,
        [id, base, version, MOST_CHANGES],
      );
      if (changes?.areFew) return base;
      this.layers.delete(`${id} 0 ${base}`);
    }
    this.bases.set(id, version);
    return version;
  }

  private async layer(listId: string, after: number, version: number): Promise<Layer> {
    const key = `${listId} ${after} ${version}`;
    const known = this.layers.get(key) ?? this.building.get(key);
    if (known) return known;
    const built = this.build(listId, after, version);
    this.building.set(key, built);
    try {
      this.layers.set(key, await built);
      return await built;
    } finally {
      this.building.delete(key);
    }
  }

  private async build(listId: string, after: number, version: number): Promise<Layer> {
    const fingerprints = new Map<ListEntry, string>();
    const values = [listId, after, version];
    let names = 0;
    const free = await this.builds.take();
    const ended = await this.dataSource
      .transaction(async (manager) => {
        const entries = `select fingerprint, entry from screening_list_entry
          where list_id = $1 and since > $2 and ${inVersion('$3')}`;
        for await (const rows of readInPages<StoredEntry>(manager, entries, values)) {
          for (const { entry, fingerprint } of rows) {
            fingerprints.set(entry, fingerprint);
            names += entry.names.length;
          }
        }
        return sql<{ id: string }>(
          manager,
          'select id from screening_list_entry where list_id = $1 and since <= $2 and until > $2 and until <= $3',
          values,
        );
      })
      .finally(free);
    const index = await NameIndex.build(fingerprints.keys());
    return { index, fingerprints, names, superseded: new Set(ended.map(({ id }) => id)) };
  }
}
