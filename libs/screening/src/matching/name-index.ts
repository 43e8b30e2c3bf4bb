import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Identifier, ListEntry } from '../entry';
import { Candidates } from './candidates';
import { compareNames, type ListedReading, type NameMatch } from './compare-names';
import { explain, sentence } from './explain';
import { identifierKey } from './identifiers';
import { qualify } from './qualify';
import { type ComparableQuery, MAX_NAME_LENGTH, MAX_NAME_WORDS } from './query';
import { readOrganization } from './read-organization';
import { readPerson } from './read-person';
import type { Reading } from './reading';
import { tokensOf } from './tokens';

export const DEFAULT_THRESHOLD = 0.7;
const DEFAULT_LIMIT = 10;
/** Numbers recur between countries and registers, so one alone is less than certain. */
const IDENTIFIER_ALONE = 0.9;
const NAMES_PER_TURN = 500;
/** Of a query's words, or runs of them, with listed words. */
const MOST_COMPARISONS = 2_000_000;

/** Scoring only some of the candidates could miss the listed one, so such a search has no answer. */
export class SearchTooWide extends Error {
  override readonly name = 'SearchTooWide';

  constructor() {
    super('The name shares its words with too many listed names to be compared with them all.');
  }
}

export interface NameHit {
  entry: ListEntry;
  /** The entry's name or alias that matched, as published. */
  matchedName: string;
  /** From 0 to 1. It depends on the query and the entry alone, so the hits of several indexes can be merged by it. */
  score: number;
  explanation: string;
}

export interface SearchOptions {
  limit?: number;
  threshold?: number;
}

interface IndexedName extends ListedReading {
  entry: ListEntry;
  name: string;
}

interface Evidence {
  name?: { listed: IndexedName; match: NameMatch };
  identifier?: Identifier;
}

/** The names and identifiers of a list, ready to be searched. It refers to the entries and does not copy them. */
export class NameIndex {
  private readonly names = { person: new Candidates<IndexedName>(), organization: new Candidates<IndexedName>() };
  private readonly byIdentifier = new Map<string, ListEntry[]>();

  constructor(entries: Iterable<ListEntry> = []) {
    for (const entry of entries) this.add(entry);
    this.sort();
  }

  /** Builds an index while the process goes on with its other work. */
  static async build(entries: Iterable<ListEntry>): Promise<NameIndex> {
    const index = new NameIndex();
    let added = 0;
    for (const entry of entries) {
      index.add(entry);
      added += entry.names.length + 1;
      if (added < NAMES_PER_TURN) continue;
      added = 0;
      await nextTurn();
    }
    index.sort();
    return index;
  }

  /** Add all entries before searching: the first search after an addition sorts the whole index. */
  add(entry: ListEntry): void {
    for (const { name, kind } of entry.names) {
      const tokens = tokensOf(name.slice(0, MAX_NAME_LENGTH)).slice(0, MAX_NAME_WORDS);
      const { person, organization } = this.names;
      const asOrganization =
        entry.type === 'person' ? undefined : readOrganization(tokens, organization.vocabulary.share);
      const mayBePerson = entry.type === 'person' || (entry.type === 'unknown' && !asOrganization?.legalKinds);
      for (const reading of [asOrganization, mayBePerson ? readPerson(tokens, person.vocabulary.share) : undefined]) {
        if (reading?.size) this.names[reading.kind].add({ entry, name, kind, reading });
      }
    }
    for (const key of new Set(entry.identifiers.flatMap(({ value }) => identifierKey(value) ?? []))) {
      const holders = this.byIdentifier.get(key);
      if (holders) holders.push(entry);
      else this.byIdentifier.set(key, [entry]);
    }
  }

  /**
   * One hit for each matching entry, the best first.
   * @throws SearchTooWide
   */
  search(query: ComparableQuery, options: SearchOptions = {}): NameHit[] {
    const { limit = DEFAULT_LIMIT, threshold = DEFAULT_THRESHOLD } = options;
    const found = this.matchNames(query, threshold);
    for (const key of query.identifiers) {
      for (const entry of this.byIdentifier.get(key) ?? []) {
        const identifier = entry.identifiers.find(({ value }) => identifierKey(value) === key);
        found.set(entry, { ...found.get(entry), identifier });
      }
    }
    return [...found]
      .map(([entry, evidence]) => {
        const score = evidence.name?.match.score ?? IDENTIFIER_ALONE;
        const qualified = qualify(score, Math.min(score, threshold), query, entry);
        return { entry, ...evidence, ...qualified, ...(evidence.name && evidence.identifier && { score: 1 }) };
      })
      .sort((a, b) => b.score - a.score || (a.entry.id < b.entry.id ? -1 : 1))
      .slice(0, limit)
      .map(({ entry, name, identifier, score, notes }) => {
        const clauses = identifier ? [`${identifier.kind} ${identifier.value} is listed`, ...notes] : notes;
        return {
          entry,
          matchedName: name?.listed.name ?? entry.names[0]?.name ?? entry.id,
          score: Math.max(rounded(score), Math.min(score, threshold)),
          explanation: name ? explain(name.match, clauses) : sentence(clauses),
        };
      });
  }

  /** The entries that have an identifier, whatever its case, spaces and punctuation. */
  findIdentifier(value: string): NameHit[] {
    const key = identifierKey(value);
    const identifiers = key ? [key] : [];
    return this.search({ comparable: true, readings: [], countries: [], identifiers }, { limit: Infinity });
  }

  private sort(): void {
    for (const candidates of Object.values(this.names)) candidates.sort();
  }

  private matchNames(query: ComparableQuery, threshold: number): Map<ListEntry, Evidence> {
    const found = new Map<ListEntry, Evidence>();
    let comparisons = 0;
    for (const ours of query.readings) {
      const isOtherType = query.type !== undefined && query.type !== ours.reading.kind;
      const candidates = this.names[ours.reading.kind].find(ours);
      for (const { reading } of candidates) comparisons += ours.spans.length * reading.parts.length;
      if (comparisons > MOST_COMPARISONS) throw new SearchTooWide();
      for (const listed of candidates) {
        const { entry } = listed;
        if (isOtherType && !mayBeMistyped(entry, listed.reading)) continue;
        const match = compareNames(ours, listed, isOtherType && entry.type !== 'unknown' ? entry.type : undefined);
        if (!match) continue;
        match.score = rounded(match.score);
        const best = found.get(entry)?.name;
        if (match.score < threshold || (best && !isBetter(match.score, listed, best))) continue;
        found.set(entry, { name: { listed, match } });
      }
    }
    return found;
  }
}

/** A ship named after a person is not that person, and neither is anything with a legal form. */
function mayBeMistyped({ type }: ListEntry, reading: Reading): boolean {
  return type === 'unknown' || (type !== 'vessel' && type !== 'aircraft' && reading.legalKinds === 0);
}

/** Of two names that score the same, the one that the list gives first is shown. */
function isBetter(score: number, listed: IndexedName, best: NonNullable<Evidence['name']>): boolean {
  if (score !== best.match.score) return score > best.match.score;
  const placeOf = ({ entry, name }: IndexedName): number => entry.names.findIndex((other) => other.name === name);
  return placeOf(listed) < placeOf(best.listed);
}

function rounded(score: number): number {
  return Math.round(score * 1000) / 1000;
}
