import { type Alignment, isInOrder, type Pair } from './align';
import { LINEAGE } from './lexicon/people';
import { counts, type Part, type Reading, Role } from './reading';
import type { Span } from './spans';
import { CONTRADICTION, soleWordCost, sum, type Verdict } from './verdict';
import { isSyllabic } from './word';

const OMITTED = { middle: 0.035, first: 0.1, secondFamily: 0.065, family: 0.14 };
const MOST_FOR_MIDDLE_NAMES = 0.08;
const EXTRA = { first: 0.08, further: 0.05 };
const FAMILY_NAME_ALONE = 0.18;
const WITH_INITIALS = 0.06;
const BY_EAR = 0.1;
const SHORT_WORD = 5;

export function scorePerson(alignment: Alignment, query: Reading, listed: Reading): Verdict | undefined {
  const { pairs } = alignment;
  const [extra, omitted] = [alignment.extra.filter(counts), alignment.omitted.filter(counts)];
  const whole = pairs.filter(isOfWholeWords);
  if (whole.length === 0) return undefined;

  const verdict: Verdict = { cost: sum(pairs, ({ cost }) => cost), notes: [] };
  if (extra.length > 0 && omitted.length > 0) verdict.cost += CONTRADICTION;
  if (splitsSyllables(alignment, query, listed)) verdict.cost += CONTRADICTION;
  verdict.cost += byEarCost(whole, extra, omitted);
  if (whole.length === 1) return onOneWord(verdict, whole[0]!, alignment, listed);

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
  // "Ali" may be paired with "al", but the two are no evidence.
  const isShortFiller = ({ role, word }: Span): boolean => role === Role.Filler && word.text.length <= 3;
  if ((relation === 'typo' || relation === 'sound') && [query, listed].some(isShortFiller)) return false;
  return relation !== 'initial' && (query.role > Role.Initial || listed.role > Role.Initial);
}

/** Without their vowels many names sound alike, so two words that only sound right bear few other differences. */
function byEarCost(whole: Pair[], extra: Part[], omitted: Part[]): number {
  const isAcrossScripts = ({ query, listed }: Pair): boolean =>
    (query.word.script === 'phonetic') !== (listed.word.script === 'phonetic');
  if (whole.length > 2 || !whole.every(isAcrossScripts)) return 0;
  const faint = whole.filter(({ relation }) => relation === 'faint');
  return BY_EAR * (faint.length + extra.length + omitted.filter(({ position }) => position === 'first').length);
}

/** One shared word is a match when it is all of both names, or a family name that nothing contradicts. */
function onOneWord(verdict: Verdict, pair: Pair, alignment: Alignment, listed: Reading): Verdict | undefined {
  const { pairs } = alignment;
  const [extra, omitted] = [alignment.extra.filter(counts), alignment.omitted.filter(counts)];
  const hasInitials = pairs.some(({ query, listed }) => query.role === Role.Initial || listed.role === Role.Initial);
  if (extra.length + omitted.length === 0 && pairs.every(({ relation }) => relation !== 'initial'))
    return { ...verdict, cost: verdict.cost + soleWordCost(pair) };
  if (!canBeFamilyName(pair, listed) && !pairs.some(isOneLetterFamilyName)) return undefined;
  if (hasInitials) {
    const cost = WITH_INITIALS + soleWordCost(pair) + omissionCost(omitted, listed) + 2 * extraCost(extra);
    return { ...verdict, cost: verdict.cost + cost };
  }
  // A list that gives one word for a person names everyone who bears it, unless the word is long enough to be rare.
  const isRare = listed.parts.length === 1 && pair.listed.word.text.length > SHORT_WORD && pair.cost === 0;
  if (extra.length > (isRare ? 2 : 0)) return undefined;
  return { cost: verdict.cost + FAMILY_NAME_ALONE, notes: ['only one word of the name agrees'] };
}

function canBeFamilyName({ listed: { parts, word, role } }: Pair, listed: Reading): boolean {
  if (role !== Role.Name) return false;
  const isFamily = parts.some(({ position }) => position === 'family');
  if (listed.isFamilyMarked) return isFamily;
  // Without a comma the family name may stand anywhere: Xi Jinping, Nicolas Maduro Moros.
  return !word.isCommonGivenName || (isFamily && listed.parts.length > 1);
}

function isOneLetterFamilyName({ listed: { role, parts }, relation }: Pair): boolean {
  return role === Role.Initial && relation === 'same' && parts[0]?.position === 'family';
}

/** Chinese and Korean names have no middle names to drop, and their syllables in another order are another name. */
function splitsSyllables(alignment: Alignment, query: Reading, listed: Reading): boolean {
  const isSyllable = ({ word }: Part): boolean => isSyllabic(word);
  if (!query.parts.some(isSyllable) && !listed.parts.some(isSyllable)) return false;
  const paired = alignment.pairs.flatMap((pair) => [...pair.query.parts, ...pair.listed.parts]).filter(isSyllable);
  if (paired.length === 0) return false;
  const isPartial = paired.length < 3 && [...alignment.extra, ...alignment.omitted].some(isSyllable);
  return isPartial || !isInOrder(alignment, query, listed);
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
