import { Inject, Injectable } from '@nestjs/common';
import type { Topic } from '@gatehouse/screening';
import { getAddress } from 'ethers';
import { DataSource, type EntityManager } from 'typeorm';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import { isStale, LIST_COLUMNS, type ListVersionRef, OWNER, SERVES_ISSUER, type StoredList } from './list';

export const SCREENING_OUTCOMES = ['clear', 'hit', 'unknown'] as const;
export type ScreeningOutcome = (typeof SCREENING_OUTCOMES)[number];

export const NO_LIST = 'No list is loaded.';

export interface ListStamp extends ListVersionRef {
  stale: boolean;
}

export interface ServingList extends StoredList {
  stale: boolean;
}

export interface ListedWallet extends ListVersionRef {
  /** Of the entry. */
  id: string;
  name: string | null;
  topics: Topic[];
  programs: string[];
  fingerprint: string;
}

export interface WalletLookup {
  lists: ListStamp[];
  items: { address: string; outcome: ScreeningOutcome; hits: ListedWallet[] }[];
  /** Why a wallet without a hit is `unknown`. */
  problems: string[];
}

export function stampOf({ list, owner, version, stale }: ServingList): ListStamp {
  return { list, owner, version, stale };
}

export function stalenessOf(lists: ListStamp[]): string[] {
  return lists
    .filter(({ stale }) => stale)
    .map(({ list, owner, version }) => {
      const which = `${owner === 'platform' ? "The platform's" : 'The'} list ${list}`;
      return `${which} ${version === 0 ? 'has not been loaded yet' : 'is stale'}.`;
    });
}

/** A hit stands whatever else went wrong. Without one, any problem leaves the matter open. */
export function outcomeOf(hits: unknown[], problems: unknown[]): ScreeningOutcome {
  if (hits.length > 0) return 'hit';
  return problems.length > 0 ? 'unknown' : 'clear';
}

/** Reads from the database each time, so that every process sees a new version at once. */
@Injectable()
export class ListLookup {
  constructor(
    private readonly dataSource: DataSource,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  serving(issuerId: string | null, manager: EntityManager = this.dataSource.manager): Promise<ServingList[]> {
    return sql(
      manager,
      `select ${LIST_COLUMNS}, ${isStale('$2')} as stale from screening_list list
       where ${SERVES_ISSUER} and not removed order by owner, name`,
      [issuerId, this.settings.lists.maxAgeHours],
    );
  }

  async stamps(issuerId: string | null, manager?: EntityManager): Promise<ListStamp[]> {
    return (await this.serving(issuerId, manager)).map(stampOf);
  }

  async wallets(
    issuerId: string | null,
    addresses: string[],
    manager: EntityManager = this.dataSource.manager,
  ): Promise<WalletLookup> {
    const lists = await this.stamps(issuerId, manager);
    const problems = lists.length === 0 ? [NO_LIST] : stalenessOf(lists);
    const wanted = addresses.map((address) => getAddress(address.toLowerCase()));
    const found = await sql<{ address: string; hit: ListedWallet }>(
      manager,
      `select address, json_build_object('list', list.name, 'owner', ${OWNER}, 'version', list.version, 'id', entry_id,
         'name', entry #>> '{names,0,name}', 'topics', entry -> 'topics', 'programs', entry -> 'programs',
         'fingerprint', fingerprint) as hit
       from screening_list_wallet listed join screening_list list on list.id = listed.list_id
       join screening_list_entry stored on (stored.list_id, stored.id, stored.since) = (list.id, entry_id, listed.since)
       where address = any($2) and ${SERVES_ISSUER} order by list.name, entry_id`,
      [issuerId, wanted],
    );
    const items = addresses.map((address, index) => {
      const hits = found.filter((row) => row.address === wanted[index]).map(({ hit }) => hit);
      return { address, outcome: outcomeOf(hits, problems), hits };
    });
    return { lists, items, problems };
  }
}
