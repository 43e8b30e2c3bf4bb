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

const WALLET = /^\s*0x[0-9a-f]{40}\s*$/i;
/** Chinese writes a foreign name by its sound, with a dot between its words. */
const FOREIGN_IN_HAN = /\p{sc=Han}\s*[·•‧∙⋅・･]\s*\p{sc=Han}/u;
/** Fewer single letters in a row are taken for initials. */
const SPELLED_OUT = 4;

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
  /** Why finding nothing does not clear this name. */
  doubt?: string;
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
  if (WALLET.test(name)) return refusal('The name is the address of a wallet. Screen it as a wallet.');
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
    readings: [person, organization, ...readingsByScript(tokens), ...readingsAsWords(tokens)]
      .filter(({ size }) => size > 0)
      .map((reading) => ({ reading, spans: spansOf(reading) })),
    born: periodOf(birthDate ?? ''),
    countries: [country ?? []].flat().map((code) => code.toUpperCase()),
    identifiers: [...new Set(keys)],
    // With its Latin spelling beside it, the name is compared by that.
    ...(FOREIGN_IN_HAN.test(name) &&
      tokens.every(({ script }) => script === 'han') && {
        doubt: 'A foreign name in Chinese characters cannot be compared with its own spelling. Give that instead.',
      }),
  };
}

/** "Xi Jinping 习近平" is one name given twice. */
function readingsByScript(tokens: Token[]): Reading[] {
  const halves = [true, false].map((wanted) => tokens.filter(({ script }) => (script === 'alphabet') === wanted));
  if (halves.some((half) => half.length < 2)) return [];
  return halves.flatMap((half) => [readPerson(half, wordOf), readOrganization(half, wordOf)]);
}

/** "O r l o v" may be a word that is spaced out. An organization's own reading joins such letters already. */
function readingsAsWords(tokens: Token[]): Reading[] {
  const isLetter = ({ text, script }: Token): boolean => script === 'alphabet' && /^[a-z]$/.test(text);
  const runs: [Token, ...Token[]][] = [];
  for (const token of tokens) {
    const run = runs.at(-1);
    if (run && isLetter(run[0]) && isLetter(token) && !token.afterComma) run.push(token);
    else runs.push([token]);
  }
  if (runs.every(({ length }) => length < SPELLED_OUT)) return [];
  const words = runs.flatMap((run) =>
    run.length < SPELLED_OUT ? run : { ...run[0], text: run.map(({ text }) => text).join('') },
  );
  return [readPerson(words, wordOf)];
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
