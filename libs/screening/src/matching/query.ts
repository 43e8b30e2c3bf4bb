import type { DateRange } from '../entry';

import { identifierKey, identifiersIn } from './identifiers';
import { readOrganization } from './read-organization';
import { readPerson } from './read-person';
import { type Reading, Role } from './reading';
import { type Span, spansOf } from './spans';
import { type Token, tokensOf } from './tokens';
import { wordOf } from './word';

export const MAX_NAME_LENGTH = 500;
export const MAX_NAME_WORDS = 64;

export interface NameQuery {
  name: string;
  /** Without it, each entry is compared by the rules of its own type. */
  type?: 'person' | 'organization' | null;
  /** YYYY, YYYY-MM or YYYY-MM-DD. Anything else is ignored, which loses no hit. */
  birthDate?: string | null;
  /** ISO 3166-1 alpha-2. */
  country?: string | string[] | null;
  /** Numbers of passports, registrations and the like. */
  identifiers?: string[];
}

export interface QueryReading {
  reading: Reading;
  spans: Span[];
}

export interface ComparableQuery {
  comparable: true;
  type?: Reading['kind'];
  /** The ways to read the name that leave something to compare. */
  readings: QueryReading[];
  born?: DateRange;
  countries: string[];
  identifiers: string[];
}

/** Nobody can be cleared on such a query. */
export interface IncomparableQuery {
  comparable: false;
  reason: string;
}

/** Prepares a query for any number of indexes. */
export function parseQuery(query: NameQuery): ComparableQuery | IncomparableQuery {
  const { name, type, birthDate, country, identifiers = [] } = query;
  if (name.length > MAX_NAME_LENGTH) return refusal(`The name is longer than ${MAX_NAME_LENGTH} characters.`);
  const tokens = tokensOf(name);
  if (tokens.length > MAX_NAME_WORDS) return refusal(`The name has more than ${MAX_NAME_WORDS} words.`);
  const [person, organization] = [readPerson(tokens, wordOf), readOrganization(tokens, wordOf)];
  if (organization.parts.length > MAX_NAME_WORDS) return refusal(`The name has more than ${MAX_NAME_WORDS} words.`);
  if (!hasSubstance(tokens, person, organization, type)) {
    return refusal('The name has nothing to compare: it is only punctuation, initials, titles or a legal form.');
  }
  const keys = [...identifiers, ...identifiersIn(name)].flatMap((value) => identifierKey(value) ?? []);
  return {
    comparable: true,
    type: type ?? undefined,
    readings: [person, organization, ...readingsByScript(tokens)]
      .filter(({ size }) => size > 0)
      .map((reading) => ({ reading, spans: spansOf(reading) })),
    born: periodOf(birthDate ?? ''),
    countries: [country ?? []].flat().map((code) => code.toUpperCase()),
    identifiers: [...new Set(keys)],
  };
}

/** "Xi Jinping 习近平" is one name given twice. */
function readingsByScript(tokens: Token[]): Reading[] {
  const halves = [true, false].map((wanted) => tokens.filter(({ script }) => (script === 'alphabet') === wanted));
  if (halves.some((half) => half.length < 2)) return [];
  return halves.flatMap((half) => [readPerson(half, wordOf), readOrganization(half, wordOf)]);
}

function refusal(reason: string): IncomparableQuery {
  return { comparable: false, reason };
}

function hasSubstance(tokens: Token[], person: Reading, organization: Reading, type: NameQuery['type']): boolean {
  if (type === 'person' && person.size === 0) return false;
  if (organization.size === 0) {
    // "Do Van Co" is all connectives and legal form, were it a company.
    return type === 'person' && person.size > 1 && organization.parts.some(({ role }) => role === Role.Filler);
  }
  if (tokens.length === 1 && tokens[0]!.text.length === 1) return false;
  // Only a stated type or a legal form makes "Premier" the name of a company, and nothing does so for "Mr".
  const isOnlyTitles = person.parts.every(({ role }) => role === Role.Filler);
  return !isOnlyTitles || (type === 'organization' && tokens.some(({ text }) => text.length > 4));
}

/** Its ends are only compared as text, so a month may end on the 31st. */
function periodOf(date: string): DateRange | undefined {
  const [, year, month, day] = /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?(?:$|T)/.exec(date) ?? [];
  if (!year) return undefined;
  return { from: `${year}-${month ?? '01'}-${day ?? '01'}`, to: `${year}-${month ?? '12'}-${day ?? '31'}` };
}
