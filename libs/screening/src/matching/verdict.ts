import type { Pair } from './align';

/** What the differences between two names take off the score, with any reason that the aligned words do not show. */
export interface Verdict {
  cost: number;
  notes: string[];
}

/** Enough to put any pair of names below the default threshold. */
export const CONTRADICTION = 0.28;

export function sum<Item>(items: Item[], costOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + costOf(item), 0);
}

/** A slip in the only word of a name has nothing else to vouch for it. */
export function soleWordCost({ relation, query, listed }: Pair): number {
  if (relation === 'same' || relation === 'spelling') return 0;
  const isShort = Math.max(query.word.key.length, listed.word.key.length) <= 4;
  return isShort || query.word.isCommonGivenName ? 0.2 : 0.06;
}
