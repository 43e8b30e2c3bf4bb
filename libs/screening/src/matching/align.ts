import { compareWords, type Likeness } from './compare-words';
import { ROMAN_NUMERALS } from './lexicon/organizations';
import { counts, type Part, type Reading, Role } from './reading';
import { type Span, spansOf } from './spans';
import { isDigits } from './word';

export interface Pair extends Likeness {
  query: Span;
  listed: Span;
}

export interface Alignment {
  pairs: Pair[];
  /** Parts that only the query has. */
  extra: Part[];
  /** Parts that only the listed name has. */
  omitted: Part[];
}

const JOINING = 0.01;
const MOST_FOR_JOINED_SOUND = 0.06;
const INITIAL: Likeness = { relation: 'initial', cost: 0.05 };
const SAME_NUMBER: Likeness = { relation: 'number', cost: 0.01 };
/** Fund III and Fund IV are one stroke apart, and under the same control. */
const SERIES: Likeness = { relation: 'series', cost: 0.22 };

/** Pairs the words of two names one to one, in any order, the most alike first. */
export function align(query: Reading, querySpans: Span[], listed: Reading): Alignment {
  const options: Pair[] = [];
  for (const theirs of spansOf(listed, querySpans)) {
    for (const ours of querySpans) {
      if (ours.role < Role.Umbrella && theirs.role < Role.Umbrella) continue;
      const isJoined = ours.parts.length > 1 || theirs.parts.length > 1;
      const likeness = isJoined ? compareJoined(ours, theirs) : compareParts(ours.parts[0]!, theirs.parts[0]!);
      if (likeness) options.push({ relation: likeness.relation, cost: likeness.cost, query: ours, listed: theirs });
    }
  }
  options.sort((a, b) => costPerPart(a) - costPerPart(b));

  const taken: Part[] = [];
  const isLeft = (part: Part): boolean => !taken.includes(part);
  const pairs: Pair[] = [];
  for (const option of options) {
    if (!option.query.parts.every(isLeft) || !option.listed.parts.every(isLeft)) continue;
    taken.push(...option.query.parts, ...option.listed.parts);
    pairs.push(option);
  }
  return { pairs, extra: query.parts.filter(isLeft), omitted: listed.parts.filter(isLeft) };
}

/** Lets "Abdulrahman" take both of "Abdul Rahman" before a worse pair takes one of them. */
function costPerPart({ cost, relation, query, listed }: Pair): number {
  if (relation === 'initial') return 1;
  const tieBreak = query.role === listed.role ? 0 : 0.001;
  return (cost * 2) / (query.parts.length + listed.parts.length) + tieBreak;
}

function compareParts(a: Part, b: Part): Likeness | undefined {
  if (a.word.text === b.word.text) return compareWords(a.word, b.word);
  if (a.value !== undefined && b.value !== undefined) {
    if (a.value === b.value) return SAME_NUMBER;
    return ROMAN_NUMERALS.has(a.word.text) && ROMAN_NUMERALS.has(b.word.text) ? SERIES : undefined;
  }
  if (a.role === Role.Initial || b.role === Role.Initial) {
    const isSameLetter = a.word.text[0] === b.word.text[0] || a.word.key[0] === b.word.key[0];
    return isSameLetter && counts(a) && counts(b) ? INITIAL : undefined;
  }
  const likeness = compareWords(a.word, b.word);
  if (!likeness || isDigits(a.word.text) || isDigits(b.word.text)) return undefined;
  // Words of the lexicon are meant as written: Iran is no slip for Iraq, nor "export" for "import".
  if (a.role === Role.Place && b.role === Role.Place && likeness.relation !== 'spelling') {
    return a.word.text.startsWith(b.word.text) || b.word.text.startsWith(a.word.text) ? likeness : undefined;
  }
  const isKnown = a.role !== Role.Name && b.role !== Role.Name;
  return likeness.relation === 'distant' && (isKnown || !counts(a) || !counts(b)) ? undefined : likeness;
}

function compareJoined(a: Span, b: Span): Likeness | undefined {
  const areBothJoined = a.parts.length > 1 && b.parts.length > 1;
  if (areBothJoined && (a.word.keyLetters !== b.word.keyLetters || a.word.key !== b.word.key)) return undefined;
  const likeness = compareWords(a.word, b.word, 1);
  if (!likeness || likeness.relation === 'distant' || likeness.relation === 'faint') return undefined;
  if (likeness.relation === 'sound' && likeness.cost > MOST_FOR_JOINED_SOUND) return undefined;
  if (likeness.relation !== 'same' && /\d/.test(a.word.text + b.word.text)) return undefined;
  if (likeness.relation !== 'same' && likeness.relation !== 'spelling' && swallowsAWord(a, b)) return undefined;
  return { relation: likeness.relation, cost: likeness.cost + JOINING };
}

/** Edits must not make a word vanish: "Thomas Sa" is no slip for "Tomas". */
function swallowsAWord(a: Span, b: Span): boolean {
  const [joined, whole] = a.parts.length > 1 ? [a, b.word] : [b, a.word];
  if (whole.text.length < 5 || joined.parts.some(({ role }) => role === Role.Initial)) return true;
  const { cost = 1 } = compareWords(joined.word, whole) ?? {};
  return joined.parts.some(({ word }) => (compareWords(word, whole)?.cost ?? 1) <= cost + JOINING);
}

/** Whether the pairs come in the same order in both names, allowing for a family name at either end. */
export function isInOrder({ pairs }: Alignment, query: Reading, listed: Reading): boolean {
  const places = pairs
    .map((pair) => [query.parts.indexOf(pair.query.parts[0]!), listed.parts.indexOf(pair.listed.parts[0]!)] as const)
    .sort((a, b) => a[0] - b[0])
    .map(([, place]) => place);
  return places.filter((place, at) => place > places[(at + 1) % places.length]!).length <= 1;
}
