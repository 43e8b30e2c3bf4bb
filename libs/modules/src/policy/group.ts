import type { Condition, Group } from '../definition';
import type { GroupFacts, Grouping } from '../state';

/** The coarsest grouping that tells apart all that any of these does. */
export function mergeGroupings(groupings: readonly Partial<Grouping>[]): Grouping {
  return {
    country: groupings.some(({ country }) => country),
    accredited: groupings.some(({ accredited }) => accredited),
    lists: [...new Set(groupings.flatMap(({ lists }) => lists ?? []))],
  };
}

export class ConditionGroup implements Group {
  readonly by: Grouping;
  readonly label: string;
  readonly has: (facts: GroupFacts | null) => boolean;

  constructor(readonly conditions: readonly Condition[]) {
    const checks = conditions.flatMap(({ check }) => check.group ?? []);
    this.by = mergeGroupings(checks.map(({ by }) => by));
    this.label = checks.map(({ label }) => label).join(' and ');
    this.has = (facts): boolean => facts === null || checks.every((check) => check.has(facts) !== false);
  }
}

export const EVERYONE: Group = new ConditionGroup([]);

/** The groups anywhere in parsed parameters, each with its path. */
export function groupsIn(params: unknown, path: string): { group: Group; path: string }[] {
  if (params instanceof ConditionGroup) return [{ group: params, path }];
  if (Array.isArray(params)) return params.flatMap((item, index) => groupsIn(item, `${path}[${index}]`));
  if (typeof params !== 'object' || params === null) return [];
  return Object.entries(params).flatMap(([key, value]) => groupsIn(value, `${path}.${key}`));
}
