/** A list can be as long as the token's history, so only this much of it is held. */
const ITEMS_HELD = 20_000;

/** By bytes, as PostgreSQL orders the keys. */
function follows(key: string, after: string): boolean {
  return after === '' || Buffer.compare(Buffer.from(key), Buffer.from(after)) > 0;
}

export interface Keyed<Item> {
  key: string;
  item: Item;
}

/** Counts the items of a list, which come in the order of their keys, and holds the first that follow one key. */
export class Listing<Item> {
  total = 0;
  private held: Keyed<Item>[] = [];
  private isCut = false;

  constructor(private readonly after: string) {}

  get size(): number {
    return this.held.length;
  }

  add(key: string, make: () => Item): void {
    this.total += 1;
    if (this.held.length === ITEMS_HELD) this.isCut = true;
    else if (this.held.length > 0 || follows(key, this.after)) this.held.push({ key, item: make() });
  }

  /** For items that are known last, and whose keys come before all others. */
  addFirst(entries: Keyed<Item>[]): void {
    this.total += entries.length;
    this.held = [...entries.filter(({ key }) => follows(key, this.after)), ...this.held];
  }

  /** Up to `count` items that follow a key, or null if those are not all held. */
  read(after: string, count: number): Keyed<Item>[] | null {
    if (after !== this.after && !follows(after, this.after)) return null;
    const start = this.held.findIndex(({ key }) => follows(key, after));
    const entries = start < 0 ? [] : this.held.slice(start, start + count);
    return this.isCut && entries.length < count ? null : entries;
  }
}
