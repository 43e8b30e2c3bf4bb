import type { Pair } from './align';
import type { NameMatch } from './compare-names';
import type { Relation } from './compare-words';
import { type Part, Role } from './reading';
import type { Span } from './spans';

const PHRASES: Record<Relation, string> = {
  same: 'is spaced differently from',
  spelling: 'is another spelling of',
  nickname: 'is another form of the name',
  sound: 'sounds like',
  faint: 'sounds somewhat like',
  typo: 'is about one letter from',
  distant: 'is about two letters from',
  initial: 'has the initial of',
  number: 'is the same number as',
  series: 'is another number in the series of',
};

/** Why a name matched, as one sentence for the person who reviews the hit. */
export function explain({ alignment: { pairs, extra, omitted }, notes }: NameMatch, qualifiers: string[]): string {
  const same = pairs.filter(isIdentical);
  const [onlyOurs, onlyTheirs] = [extra, omitted].map((parts) => parts.filter(({ role }) => role >= Role.Umbrella));
  const clauses = [
    same.length > 0 &&
      `${quote(same.flatMap(({ listed }) => listed.parts))} ${same.length > 1 ? 'are' : 'is'} in both names`,
    ...pairs
      .filter((pair) => !isIdentical(pair))
      .map(({ query, listed, relation }) => `"${textOf(query)}" ${PHRASES[relation]} "${textOf(listed)}"`),
    difference(onlyOurs!, onlyTheirs!),
    ...notes,
    ...qualifiers,
  ];
  return sentence(clauses.filter((clause) => clause !== false));
}

export function sentence(clauses: string[]): string {
  const text = clauses.join('; ');
  return `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
}

function difference(extra: Part[], omitted: Part[]): string | false {
  if (extra.length > 0 && omitted.length > 0)
    return `the query has ${quote(extra)} where the list has ${quote(omitted)}`;
  if (extra.length > 0) return `only the query has ${quote(extra)}`;
  return omitted.length > 0 && `the query omits ${quote(omitted)}`;
}

function isIdentical({ query, listed }: Pair): boolean {
  return textOf(query) === textOf(listed);
}

function textOf({ parts }: Span): string {
  return parts.map(({ word }) => word.text).join(' ');
}

function quote(parts: Part[]): string {
  return parts.map(({ word }) => `"${word.text}"`).join(', ');
}
