export const ENTRY_TYPES = ['person', 'organization', 'vessel', 'aircraft', 'wallet', 'unknown'] as const;

/** `unknown` is for lists that do not say, and may be a person or an organization. */
export type EntryType = (typeof ENTRY_TYPES)[number];

/** `weak` is an alias that the publisher calls too broad to identify anyone by itself. */
export type NameKind = 'primary' | 'alias' | 'weak';

export interface ListedName {
  /** As published: OFAC writes a person as "FAMILY, Given". */
  name: string;
  kind: NameKind;
}

/** Days as YYYY-MM-DD, both included. A year alone is its first to its last day, and "circa" is already widened. */
export interface DateRange {
  from: string;
  to: string;
}

export interface Identifier {
  /** The list's own label, such as "Passport". */
  kind: string;
  value: string;
}

/** `other` is a risk that is none of these, such as debarment or a link to a sanctioned party. */
export const TOPICS = ['sanction', 'pep', 'adverse-media', 'other'] as const;
export type Topic = (typeof TOPICS)[number];

/** One party on a list, whatever the list's format. */
export interface ListEntry {
  /** Unique in its list, and the same from one version to the next. */
  id: string;
  type: EntryType;
  /** The primary name comes first. Only an entry of type `wallet` may have none. */
  names: ListedName[];
  birthDates: DateRange[];
  /** ISO 3166-1 alpha-2: nationality, citizenship, birth, registration and addresses together. */
  countries: string[];
  identifiers: Identifier[];
  /** EVM addresses, in lower case. Addresses of other chains are among the identifiers. */
  wallets: string[];
  topics: Topic[];
  programs: string[];
}
