import {
  type EntryType,
  type ListEntry,
  NameIndex,
  type NameQuery,
  parseQuery,
  type SearchOptions,
} from '@gatehouse/screening';

export function entry(name: string, type: EntryType = 'person', more: Partial<ListEntry> = {}): ListEntry {
  const nothing = { birthDates: [], countries: [], identifiers: [], wallets: [], topics: [], programs: [] };
  return { id: name, type, names: [{ name, kind: 'primary' }], ...nothing, ...more };
}

export function search(entries: ListEntry[], query: NameQuery | string, options?: SearchOptions) {
  const parsed = parseQuery(typeof query === 'string' ? { name: query } : query);
  if (!parsed.comparable) throw new Error(parsed.reason);
  return new NameIndex(entries).search(parsed, options);
}
