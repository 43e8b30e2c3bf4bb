import { Inject, Injectable } from '@nestjs/common';
import type { ListEntry, ListFormat } from '@gatehouse/screening';
import { getAddress } from 'ethers';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import type { FileRecord } from './content';
import { IS_OWN, isStale, LIST_COLUMNS, type ListOwner, OWNER, SERVES_ISSUER, staleAt, type StoredList } from './list';
import type { StoredVersion } from './store-version';

export interface ListSource {
  format: ListFormat;
  everyHours: number;
  files: { origin: string; file: string }[];
}

export interface RefreshFailure {
  code: string;
  message: string;
  /** Of content that an override would let in. */
  digest?: string;
  at: string;
}

export interface ListView {
  name: string;
  owner: ListOwner;
  version: number;
  format: ListFormat | null;
  entries: number;
  wallets: number;
  checkedAt: Date | null;
  maxAgeHours: number;
  staleAt: Date | null;
  stale: boolean;
  source: ListSource | null;
  nextRefreshAt: Date | null;
  refreshFailure: RefreshFailure | null;
  /** Of the caller's own register; null for the administrator. */
  rescreening: {
    done: boolean;
    walletsVersion: number;
    namesVersion: number;
    screened: number;
    unscreened: number;
  } | null;
}

export interface VersionView extends StoredVersion {
  createdAt: Date;
  format: ListFormat | null;
  publishedAt: string | null;
  entries: number;
  names: number;
  wallets: number;
  files: FileRecord[];
  warnings: string[];
}

export const ENTRY_CHANGES = ['added', 'changed', 'removed'] as const;

export interface EntryChange {
  id: string;
  change: (typeof ENTRY_CHANGES)[number];
  before: ListEntry | null;
  after: ListEntry | null;
}

/** A list as a caller names it. Without `owner`, the issuer's own goes before the administrator's. */
export interface ListName {
  issuerId: string | null;
  name: string;
  owner?: ListOwner;
}

const NAMED = `list.name = $2 and ${OWNER} = coalesce($3, ${OWNER})`;
const BY_ID = { shape: KEY_SHAPES.text, of: ({ id }: { id: string }): string => id };

function shown(entry: ListEntry): ListEntry {
  return { ...entry, wallets: entry.wallets.map((wallet) => getAddress(wallet)) };
}

/** SQL: whether a row of `screening_list_entry` is in a version. */
export function inVersion(version: string): string {
  return `since <= ${version} and (until is null or until > ${version})`;
}

@Injectable()
export class ListQueries {
  constructor(
    private readonly dataSource: DataSource,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  list(issuerId: string | null, page: PageRequest): Promise<Page<ListView>> {
    const key = { shape: KEY_SHAPES.text, of: ({ owner, name }: ListView): string => `${owner} ${name}` };
    const following = `(${OWNER} || ' ' || list.name) collate "C" > coalesce($2, '') order by owner, name limit $3`;
    return readPage(page, key, (after, count) => this.views(following, [issuerId, after, count]));
  }

  async get({ issuerId, name, owner }: ListName, manager?: EntityManager): Promise<ListView> {
    const [view] = await this.views(`${NAMED} order by owner`, [issuerId, name, owner ?? null], manager);
    if (!view) throw notFound('list', name);
    return view;
  }

  /** Newest first. */
  async versions(named: ListName, page: PageRequest): Promise<Page<VersionView>> {
    const { id } = await this.find(named);
    const key = { shape: KEY_SHAPES.integer, of: ({ version }: VersionView): string => String(version) };
    return readPage(page, key, (after, count) =>
      sql<VersionView>(
        this.dataSource.manager,
        `select version, created_at as "createdAt", format, published_at as "publishedAt", entries, names, wallets,
           added, changed, removed, files, warnings
         from screening_list_version where list_id = $1 and ($2::bigint is null or version < $2)
         order by version desc limit $3`,
        [id, after, count],
      ),
    );
  }

  async entries(named: ListName, filter: PageRequest & { version?: number; id?: string }): Promise<Page<ListEntry>> {
    const list = await this.find(named, filter.version);
    return readPage(filter, BY_ID, async (after, count) => {
      const rows = await sql<{ entry: ListEntry }>(
        this.dataSource.manager,
        `select entry from screening_list_entry
         where list_id = $1 and ${inVersion('$2')} and id > coalesce($3, '') and ($5::text is null or id = $5)
         order by id limit $4`,
        [list.id, filter.version ?? list.version, after, count, filter.id ?? null],
      );
      return rows.map(({ entry }) => shown(entry));
    });
  }

  /** How a version differs from the one before it. */
  async diff(named: ListName, version: number, page: PageRequest): Promise<Page<EntryChange>> {
    const list = await this.find(named, version);
    const side = (column: string): string =>
      `(select id, entry from screening_list_entry
        where list_id = $1 and ${column} = $2 and id > coalesce($3, '') order by id limit $4)`;
    return readPage(page, BY_ID, async (after, count) => {
      const rows = await sql<Omit<EntryChange, 'change'>>(
        this.dataSource.manager,
        `select id, ended.entry as before, begun.entry as after
         from ${side('until')} ended full join ${side('since')} begun using (id) order by id limit $4`,
        [list.id, version, after, count],
      );
      return rows.map(({ id, before, after: now }): EntryChange => {
        const change = before && now ? 'changed' : now ? 'added' : 'removed';
        return { id, change, before: before && shown(before), after: now && shown(now) };
      });
    });
  }

  /** Finds a removed list too, since results and cases go on naming its versions. */
  private async find({ issuerId, name, owner }: ListName, version?: number): Promise<StoredList> {
    const [list] = await sql<StoredList>(
      this.dataSource.manager,
      `select ${LIST_COLUMNS} from screening_list list where ${SERVES_ISSUER} and ${NAMED} order by removed, owner`,
      [issuerId, name, owner ?? null],
    );
    if (!list) throw notFound('list', name);
    if (version !== undefined && version > list.version) throw notFound('version', String(version));
    return list;
  }

  private views(
    rest: string,
    values: unknown[],
    manager: EntityManager = this.dataSource.manager,
  ): Promise<ListView[]> {
    return sql(
      manager,
      `select list.name, ${OWNER} as owner, list.version, format, coalesce(entries, 0) as entries,
         coalesce(wallets, 0) as wallets, checked_at as "checkedAt", coalesce(max_age_hours, $4) as "maxAgeHours",
         ${staleAt('$4')} as "staleAt", ${isStale('$4')} as stale, refresh_at as "nextRefreshAt",
         case when ${IS_OWN} then source end as source, case when ${IS_OWN} then refresh_failure end as "refreshFailure",
         case when $1::uuid is not null then json_build_object(
           'done', coalesce(names_version, 0) = list.version
             and not exists (select from name_to_screen where issuer_id = $1)
             and not exists (select from wallet_to_screen where issuer_id = $1),
           'walletsVersion', coalesce(wallets_version, 0), 'namesVersion', coalesce(names_version, 0),
           'screened', coalesce(screened, 0), 'unscreened', coalesce(unscreened, 0)) end as rescreening
       from screening_list list
       left join screening_list_version loaded on loaded.list_id = list.id and loaded.version = list.version
       left join rescreening on rescreening.list_id = list.id and rescreening.issuer_id = $1
       where ${SERVES_ISSUER} and not list.removed and ${rest}`,
      [...values, this.settings.lists.maxAgeHours],
    );
  }
}
