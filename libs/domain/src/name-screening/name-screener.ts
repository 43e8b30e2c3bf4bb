import { Inject, Injectable } from '@nestjs/common';
import { type ComparableQuery, parseQuery } from '@gatehouse/screening';
import { LOGGER, type Logger } from '../common';
import type { InvestorType } from '../investors';
import {
  bestFirst,
  type ListHit,
  ListIndexes,
  ListLookup,
  type ListOwner,
  type ListStamp,
  NO_LIST,
  outcomeOf,
  type ScreeningOutcome,
  type ServingList,
  stalenessOf,
  stampOf,
} from '../lists';
import { Vendors } from '../vendors';

export const DEFAULT_HITS = 10;
export const MOST_HITS = 100;

export interface NameQuestion {
  name: string;
  type?: InvestorType;
  /** YYYY, YYYY-MM or YYYY-MM-DD. */
  birthDate?: string;
  country?: string;
  identifiers?: string[];
  /** Names of lists and of vendors; without it, all of them. */
  lists?: string[];
  limit?: number;
}

/** A vendor's hit has the vendor's name as its list, and no version. */
export interface NameHit extends Omit<ListHit, 'owner' | 'version'> {
  owner: ListOwner | 'vendor';
  version: number | null;
  /** Of a vendor's entry: those that were merged into it. */
  formerIds?: string[];
}

export interface NameScreening {
  outcome: ScreeningOutcome;
  hits: NameHit[];
  lists: ListStamp[];
  vendors: { name: string; outcome: ScreeningOutcome }[];
  /** Why the answer may be incomplete, also beside a hit. */
  problems: string[];
}

type Part = Pick<NameScreening, 'hits' | 'problems'>;

function unanswered(problem: string): NameScreening {
  return { outcome: 'unknown', hits: [], lists: [], vendors: [], problems: [problem] };
}

/** Asks an issuer's lists and name vendors. It calls the network, so never inside a change. */
@Injectable()
export class NameScreener {
  constructor(
    private readonly lookup: ListLookup,
    private readonly indexes: ListIndexes,
    private readonly vendors: Vendors,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Never throws: a fault makes the outcome `unknown`. Without an issuer, the administrator's lists answer. */
  async screen(issuerId: string | null, question: NameQuestion): Promise<NameScreening> {
    try {
      return await this.ask(issuerId, question);
    } catch (err) {
      this.logger.error({ err }, 'A name could not be screened');
      return unanswered('The name could not be screened. Try again.');
    }
  }

  private async ask(issuerId: string | null, question: NameQuestion): Promise<NameScreening> {
    const { lists: named, limit = DEFAULT_HITS, ...party } = question;
    const serving = await this.lookup.serving(issuerId);
    const lists = serving.filter(({ list }) => named?.includes(list) ?? true);
    const stamps = lists.map(stampOf);
    const query = parseQuery(party);
    if (!query.comparable) return { ...unanswered(query.reason), lists: stamps };

    const [{ vendors, ...outside }, ...inside] = await Promise.all([
      this.askVendors(issuerId, party, named),
      ...lists.map((list) => this.search(list, query, limit)),
    ]);
    const asked = [...lists.map(({ list }) => list), ...vendors.map(({ name }) => name)];
    const missing = (named ?? []).filter((name) => !asked.includes(name));
    const parts = [...inside, outside];
    const problems = [
      ...(missing.length + asked.length === 0 ? [NO_LIST] : []),
      ...missing.map((name) => `There is no list ${name}.`),
      ...stalenessOf(lists),
      ...(query.doubt !== undefined && lists.length > 0 ? [query.doubt] : []),
      ...parts.flatMap((part) => part.problems),
    ];
    const hits = bestFirst(
      parts.flatMap((part) => part.hits),
      limit,
    );
    return { outcome: outcomeOf(hits, problems), hits, lists: stamps, vendors, problems };
  }

  private async search(list: ServingList, query: ComparableQuery, limit: number): Promise<Part> {
    try {
      return { hits: (await this.indexes.open(list)).search(query, limit), problems: [] };
    } catch (err) {
      this.logger.error({ err, listId: list.id }, 'A list could not be searched');
      return { hits: [], problems: [`The list ${list.list} could not be searched.`] };
    }
  }

  private async askVendors(
    issuerId: string | null,
    { name, type, birthDate, country }: NameQuestion,
    only: string[] | undefined,
  ): Promise<Part & Pick<NameScreening, 'vendors'>> {
    const answers =
      issuerId === null ? [] : await this.vendors.screenName(issuerId, { name, type, birthDate, country }, only);
    return {
      vendors: answers.map(({ vendor, outcome }) => ({ name: vendor, outcome })),
      problems: answers
        .filter(({ outcome, error }) => outcome === 'unknown' || error)
        .map(({ vendor, error }) => `${vendor} gave no full answer${error ? `: ${error.message}` : '.'}`),
      hits: answers.flatMap(({ vendor, hits }) =>
        hits.map(({ sources, nativeTopics: _native, ...hit }): NameHit => ({
          list: vendor,
          owner: 'vendor',
          version: null,
          ...hit,
          programs: sources,
        })),
      ),
    };
  }
}
