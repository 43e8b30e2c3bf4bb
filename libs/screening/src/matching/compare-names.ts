import type { EntryType, NameKind } from '../entry';
import { align, type Alignment, isInOrder } from './align';
import type { QueryReading } from './query';
import { counts, type Reading } from './reading';
import { scoreOrganization } from './score-organization';
import { scorePerson } from './score-person';

/** A name alone never scores 1, which leaves room for a birth date and a country to rank a hit higher. */
const SAME_NAME = 0.95;
const OUT_OF_ORDER = 0.02;
const WEAK_ALIAS = 0.16;
const OTHER_TYPE = 0.2;

export interface NameMatch {
  score: number;
  alignment: Alignment;
  notes: string[];
}

export interface ListedReading {
  reading: Reading;
  kind: NameKind;
}

export function compareNames(
  { reading: query, spans }: QueryReading,
  { reading: listed, kind }: ListedReading,
  otherType?: EntryType,
): NameMatch | undefined {
  const alignment = align(query, spans, listed);
  const verdict = (listed.kind === 'person' ? scorePerson : scoreOrganization)(alignment, query, listed);
  if (!verdict) return undefined;
  let { cost } = verdict;
  const { notes } = verdict;
  if (alignment.pairs.length > 2 && !isInOrder(alignment, query, listed)) {
    cost += OUT_OF_ORDER;
    notes.push('the words are in another order');
  }
  const isWhole = !alignment.extra.some(counts) && !alignment.omitted.some(counts);
  if (kind === 'weak') {
    if (!isWhole && listed.size < 2) return undefined;
    cost += WEAK_ALIAS;
    notes.push('the list calls this alias weak');
  }
  // A wrong type, in the query or on the list, must not clear the very name that is listed.
  if (otherType) {
    if (!isWhole || listed.size < 2) return undefined;
    cost += OTHER_TYPE;
    notes.push(`the entry is of another type (${otherType})`);
  }
  return { score: SAME_NAME - cost, alignment, notes };
}
