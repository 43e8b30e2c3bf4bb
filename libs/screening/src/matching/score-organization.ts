import type { Alignment, Pair } from './align';
import { counts, type Part, type Reading, Role } from './reading';
import { CONTRADICTION, soleWordCost, sum, type Verdict } from './verdict';

type Costs = Partial<Record<Role, number>>;

// People shorten a company's name far more often than they add to it.
const OMITTED: Costs = {
  [Role.Umbrella]: 0.03,
  [Role.Generic]: 0.06,
  [Role.Place]: 0.08,
  [Role.Number]: 0.12,
  [Role.Name]: 0.15,
};
const EXTRA: Costs = {
  [Role.Umbrella]: 0.04,
  [Role.Generic]: 0.11,
  [Role.Place]: 0.12,
  [Role.Number]: 0.14,
  [Role.Name]: 0.18,
};
const OMITTED_FORM = 0.015;
/** Companies change their form and keep their name, so it stays a hit when nothing else differs. */
const CONTRADICTING_FORM = 0.2;
const BESIDE_COMMON_WORDS = 0.2;

export function scoreOrganization(alignment: Alignment, query: Reading, listed: Reading): Verdict | undefined {
  const { pairs } = alignment;
  const shared = pairs.filter((pair) => counts(pair.query) && counts(pair.listed));
  if (shared.length === 0) return undefined;

  const verdict = compareLegalForms(query.legalKinds, listed.legalKinds);
  const [extra, omitted] = [alignment.extra.filter(counts), alignment.omitted.filter(counts)];
  const differences = extra.length + omitted.length;
  verdict.cost += sum(pairs, ({ cost }) => cost) + costOf(alignment.extra, EXTRA);
  if (extra.length > 0 && omitted.length > 0) verdict.cost += CONTRADICTION;

  const distinctive = shared.filter(isDistinctive);
  if (distinctive.length === 0 && differences > 0) {
    // "Trading Company" is part of a thousand names and stands for none of them.
    if (shared.length === 1) return undefined;
    verdict.cost += BESIDE_COMMON_WORDS * omitted.length + (BESIDE_COMMON_WORDS / 2) * extra.length;
    verdict.notes.push('only common words agree');
    return verdict;
  }
  verdict.cost += costOf(alignment.omitted, OMITTED);
  if (shared.length === 1) verdict.cost += oneWordCost(shared[0]!, extra, differences);
  const isShortAndDistant = (pair: Pair): boolean =>
    pair.relation === 'faint' || (pair.relation === 'distant' && pair.listed.word.text.length < 7);
  if (shared.length < 3 && shared.some(isShortAndDistant)) verdict.cost += CONTRADICTION;
  return verdict;
}

function costOf(parts: Part[], costs: Costs): number {
  return sum(parts, ({ role }) => costs[role] ?? 0);
}

function isDistinctive({ query, listed }: Pair): boolean {
  const isLongNumber = listed.role === Role.Number && /^\d{3}/.test(listed.word.text);
  return isLongNumber || (query.role === Role.Name && listed.role === Role.Name);
}

/** "Emma Daniels" is not EMMA LLC, while "Gazprom Export" may well be Gazprom. */
function oneWordCost(pair: Pair, extra: Part[], differences: number): number {
  if (differences === 0) return soleWordCost(pair);
  const { text, isCommonGivenName } = pair.listed.word;
  const isWeak = text.length <= 3 || isCommonGivenName;
  if (extra.length > 0 && (isWeak || extra.some(({ role }) => role === Role.Name))) return CONTRADICTION;
  return soleWordCost(pair) + (isWeak ? 0.12 : 0.03);
}

function compareLegalForms(ours: number, theirs: number): Verdict {
  if (ours === 0 && theirs === 0) return { cost: 0, notes: [] };
  if (ours === 0 || theirs === 0) return { cost: OMITTED_FORM, notes: ['only one name has a legal form'] };
  if ((ours & theirs) === 0) return { cost: CONTRADICTING_FORM, notes: ['the legal forms contradict each other'] };
  return { cost: 0, notes: ['the legal forms agree'] };
}
