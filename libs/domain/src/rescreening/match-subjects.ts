import { setImmediate as nextTurn } from 'node:timers/promises';
import { parseQuery } from '@gatehouse/screening';
import type { Party, Subject } from '../cases';
import { messageOf } from '../common';
import type { ListHit, ListSearch } from '../lists';

/** For one name on one list. Far above what a reviewer sees first, so that cleared hits do not crowd out another. */
const MOST_HITS = 100;

/** A party that is not clear. */
export interface Match {
  ref: string;
  party: Party;
  hits: ListHit[];
  /** Why it could not be held against every list. */
  problem?: string;
}

function matchParty(ref: string, party: Party, lists: ListSearch[]): Match {
  const query = parseQuery(party);
  if (!query.comparable) return { ref, party, hits: [], problem: query.reason };
  const match: Match = { ref, party, hits: [], problem: query.doubt };
  for (const list of lists) {
    try {
      match.hits.push(...list.search(query, MOST_HITS));
    } catch (error) {
      // A search is pure, so it would fail again, and hold up everyone who comes after.
      match.problem = messageOf(error);
    }
  }
  return match;
}

/** `unscreened` counts the investors without a name, and those with a problem. */
export async function matchSubjects(
  subjects: Subject[],
  lists: ListSearch[],
): Promise<{ matches: Match[]; unscreened: number }> {
  const matches: Match[] = [];
  let unscreened = 0;
  for (const { ref, parties } of subjects) {
    let isScreened = parties.length > 0;
    for (const party of parties) {
      // A block on its way to the chain takes hundreds of turns in this process, and each would wait for a longer one.
      await nextTurn();
      const match = matchParty(ref, party, lists);
      if (match.hits.length > 0 || match.problem) matches.push(match);
      isScreened &&= !match.problem;
    }
    if (!isScreened) unscreened += 1;
  }
  return { matches, unscreened };
}
