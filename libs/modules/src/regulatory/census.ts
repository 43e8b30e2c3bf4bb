import type { Group, ParamsKit, RuleMove } from '../definition';
import { EVERYONE } from '../policy/group';
import type { GroupFacts } from '../state';
import { plural } from '../values';

export function optionalGroup({ among }: ParamsKit, description: string): ParamsKit['among'] {
  return among
    .optional()
    .describe(description)
    .transform((group) => group ?? EVERYONE);
}

/** The holders whose facts pass a test, and what they hold together. */
export function tally(
  move: Pick<RuleMove, 'census'>,
  counts: (facts: GroupFacts | null) => boolean,
): { holders: number; total: bigint } {
  let [holders, total] = [0, 0n];
  for (const row of move.census()) {
    if (!counts(row.facts)) continue;
    holders += row.holders;
    total += row.total;
  }
  return { holders, total };
}

/** "3 holders", or "3 holders (not accredited)". */
export function holdersIn(count: number, ...labels: string[]): string {
  const label = labels.filter(Boolean).join(', ');
  return plural(count, 'holder') + (label && ` (${label})`);
}

/** The quantity that rules on the same group's count share. */
export function countOf({ label }: Group): string {
  return `the number of holders${label && ` (${label})`}`;
}
