import type { Alignment, Pair } from './align';
import { LINEAGE } from './lexicon/people';
import { counts, type Part, type Reading, Role } from './reading';
import { CONTRADICTION, soleWordCost, sum, type Verdict } from './verdict';

const OMITTED = { middle: 0.035, first: 0.1, secondFamily: 0.05, family: 0.14 };
const MOST_FOR_MIDDLE_NAMES = 0.08;
const EXTRA = { first: 0.08, further: 0.05 };
const FAMILY_NAME_ALONE = 0.19;
const WITH_INITIALS = 0.06;
const SHORT_WORD = 5;

export function scorePerson(alignment: Alignment, query: Reading, listed: Reading): Verdict | undefined {
  const { pairs } = alignment;
  const [extra, omitted] = [alignment.extra.filter(counts), alignment.omitted.filter(counts)];
  const whole = pairs.filter(isOfWholeWords);
  if (whole.length === 0) return undefined;

  const verdict: Verdict = { cost: sum(pairs, ({ cost }) => cost), notes: [] };
  if (extra.length > 0 && omitted.length > 0) verdict.cost += CONTRADICTION;
  if (whole.length === 1) return onOneWord(verdict, whole[0]!, { pairs, extra, omitted }, listed);

  verdict.cost += omissionCost(omitted, listed) + extraCost(extra);
  // Two edits leave little of a short word, so two other words must agree.
  const isShortAndDistant = ({ relation, query, listed }: Pair): boolean =>
    relation === 'distant' && Math.max(query.word.text.length, listed.word.text.length) <= SHORT_WORD;
  if (whole.length === 2 && whole.some(isShortAndDistant)) verdict.cost += CONTRADICTION;
  if (areGenerationsSwapped(pairs, query, listed)) {
    verdict.cost += CONTRADICTION;
    verdict.notes.push('father and son are the other way round');
  }
  return verdict;
}

function isOfWholeWords({ query, listed, relation }: Pair): boolean {
  return relation !== 'initial' && (query.role > Role.Initial || listed.role > Role.Initial);
}

/** One shared word is a match when it is all of both names, or a family name that nothing contradicts. */
function onOneWord(verdict: Verdict, pair: Pair, alignment: Alignment, listed: Reading): Verdict | undefined {
  const { pairs, extra, omitted } = alignment;
  const hasInitials = pairs.some(({ query, listed }) => query.role === Role.Initial || listed.role === Role.Initial);
  if (!hasInitials && extra.length + omitted.length === 0)
    return { ...verdict, cost: verdict.cost + soleWordCost(pair) };
  if (!canBeFamilyName(pair, listed)) return undefined;
  if (hasInitials) {
    const cost = WITH_INITIALS + soleWordCost(pair) + omissionCost(omitted, listed) + 2 * extraCost(extra);
    return { ...verdict, cost: verdict.cost + cost };
  }
  // A list that gives one word for a person names everyone who bears it, unless the word is long enough to be rare.
  if (extra.length > 0 && (extra.length > 2 || pair.listed.word.text.length <= SHORT_WORD || pair.cost > 0))
    return undefined;
  return { cost: verdict.cost + FAMILY_NAME_ALONE, notes: ['only one word of the name agrees'] };
}

function canBeFamilyName({ listed: { parts, word, role } }: Pair, listed: Reading): boolean {
  if (role !== Role.Name) return false;
  const isFamily = parts.some(({ position }) => position === 'family');
  if (listed.isFamilyMarked) return isFamily;
  // Without a comma the family name may stand anywhere: Xi Jinping, Nicolas Maduro Moros.
  return !word.isCommonGivenName || (isFamily && listed.parts.length > 1);
}

function omissionCost(omitted: Part[], listed: Reading): number {
  if (omitted.length === 0) return 0;
  const count = (parts: Part[], wanted: Part['position']): number =>
    parts.filter(({ position }) => position === wanted).length;
  const family = count(omitted, 'family');
  const familyCost = family === count(listed.parts, 'family') ? OMITTED.family : OMITTED.secondFamily;
  return (
    Math.min(count(omitted, 'middle') * OMITTED.middle, MOST_FOR_MIDDLE_NAMES) +
    count(omitted, 'first') * OMITTED.first +
    (family > 0 ? familyCost : 0)
  );
}

function extraCost(extra: Part[]): number {
  return sum(extra, (part) => (part === extra[0] && part.role !== Role.Initial ? EXTRA.first : EXTRA.further));
}

/** Ali bin Omar is not Omar bin Ali. */
function areGenerationsSwapped(pairs: Pair[], query: Reading, listed: Reading): boolean {
  const [ours, theirs] = [sonAndFather(query), sonAndFather(listed)];
  if (!ours || !theirs || ours[0].word.key === ours[1].word.key) return false;
  const arePaired = (a: Part, b: Part): boolean =>
    pairs.some((pair) => pair.query.parts.includes(a) && pair.listed.parts.includes(b));
  return arePaired(ours[0], theirs[1]) && arePaired(ours[1], theirs[0]);
}

function sonAndFather({ parts }: Reading): [Part, Part] | undefined {
  const link = parts.findIndex(({ word }) => LINEAGE.has(word.text));
  const [son, father] = [parts[link - 1], parts[link + 1]];
  return son?.position === 'first' && father ? [son, father] : undefined;
}
