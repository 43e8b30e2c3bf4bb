import { decodeCursor, DEFAULT_PAGE_SIZE, encodeCursor, type Page, type PageRequest } from '../common';
import type { HolderListings } from './holder-impact';
import { Listing } from './listing';
import type { RefusedTransfer } from './past-transfers';

export interface Listings extends HolderListings {
  pastTransfers: Listing<RefusedTransfer>;
}

type ListName = keyof Listings;
type ItemOf<Name extends ListName> = Listings[Name] extends Listing<infer Item> ? Item : never;

export type ImpactPages = { [Name in ListName]: Page<ItemOf<Name>> & { total: number } };

const LISTS = ['becomeIneligible', 'becomeEligible', 'overLimit', 'pastTransfers'] as const;
const CURSOR = new RegExp(`^(${LISTS.join('|')}) ([0-9a-f-]{36}) (.+)$`, 'su');

/** A cursor names its list, so one parameter serves all four. The other lists then start at their beginning. */
export class ImpactPager {
  /** The computation that the cursor came from. */
  readonly runId: string | undefined;
  private readonly list: string | undefined;
  private readonly key: string | undefined;
  private readonly limit: number;

  constructor({ cursor, limit = DEFAULT_PAGE_SIZE }: PageRequest) {
    [, this.list, this.runId, this.key] = (cursor !== undefined && CURSOR.exec(decodeCursor(cursor, CURSOR))) || [];
    this.limit = limit;
  }

  emptyListings(): Listings {
    return Object.fromEntries(LISTS.map((name) => [name, new Listing(this.startOf(name))])) as unknown as Listings;
  }

  /** Null if the listings do not hold these pages. */
  pages(listings: Listings, runId: string): ImpactPages | null {
    const pages: Record<string, object> = {};
    for (const name of LISTS) {
      const entries = listings[name].read(this.startOf(name), this.limit + 1);
      if (!entries) return null;
      const last = entries.length > this.limit ? entries[this.limit - 1] : undefined;
      pages[name] = {
        total: listings[name].total,
        items: entries.slice(0, this.limit).map(({ item }) => item),
        nextCursor: last ? encodeCursor(`${name} ${runId} ${last.key}`) : null,
      };
    }
    return pages as ImpactPages;
  }

  private startOf(name: ListName): string {
    return (name === this.list && this.key) || '';
  }
}
