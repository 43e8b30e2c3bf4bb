import type { Bound, Condition, Fault } from '../definition';
import { type Policy, type Rule, isNarrowed } from './policy';
import { groupLists, optionLists, whenLists } from './references';

/** What is valid in a policy, and probably not what its author meant. */
export function policyWarnings(policy: Policy, now: number): Fault[] {
  const unmeetable = optionLists(policy)
    .filter(({ conditions }) => !canBeMet(conditions))
    .map(({ path }) => ({ path, message: 'holds conditions that contradict each other, so nobody can meet it' }));
  const ofRules = policy.rules.flatMap((rule, index) => {
    const path = `rules[${index}]`;
    const own = rule.module.warnings?.(rule.params, {
      now,
      format: policy.format,
      on: rule.on,
      narrowed: isNarrowed(rule),
    });
    return [
      ...(own ?? []).map((fault) => ({ ...fault, path: fault.path ? `${path}.params.${fault.path}` : path })),
      ...idleParts(policy, rule, path),
      ...policy.rules.slice(0, index).flatMap((earlier) => contradictions(earlier, rule, path)),
    ];
  });
  return [...unmeetable, ...ofRules];
}

function canBeMet(conditions: readonly Condition[]): boolean {
  return conditions.every(({ module }) => {
    const uses = conditions.filter((other) => other.module === module).map(({ params }) => params);
    return module.compatible?.(uses) ?? true;
  });
}

function idleParts(policy: Policy, rule: Rule, path: string): Fault[] {
  const faults: Fault[] = [];
  if (rule.when.sender.length > 0 && rule.on.includes('mint')) {
    const effect = rule.on.includes('transfer') ? 'never applies to a mint' : 'can never apply';
    faults.push({ path: `${path}.when.sender`, message: `is never matched by a mint, so the rule ${effect}` });
  }
  const sides = whenLists(rule, path);
  const onlyEligibleParties = !policy.rules.some(({ check }) => check.admits);
  for (const list of [...sides, ...groupLists(rule, path)]) {
    const excluded = (): boolean => policy.options.every(({ require }) => !canBeMet([...require, ...list.conditions]));
    if (!canBeMet(list.conditions)) {
      const message = 'holds conditions that contradict each other, so it matches only where facts are unknown';
      faults.push({ path: list.path, message });
    } else if (onlyEligibleParties && sides.includes(list) && list.conditions.length > 0 && excluded()) {
      faults.push({ path: list.path, message: 'matches no eligible wallet, so the rule can never apply' });
    }
  }
  return faults;
}

function contradictions(earlier: Rule, rule: Rule, path: string): Fault[] {
  if (isNarrowed(earlier) || isNarrowed(rule) || !rule.on.some((operation) => earlier.on.includes(operation)))
    return [];
  const above = (floor: Bound, ceiling: Bound): boolean =>
    floor.on === ceiling.on && floor.min !== undefined && ceiling.max !== undefined && floor.min > ceiling.max;
  const theirs = earlier.module.bounds?.(earlier.params) ?? [];
  const clash = rule.module
    .bounds?.(rule.params)
    .find((bound) => theirs.some((other) => above(bound, other) || above(other, bound)));
  if (!clash) return [];
  return [
    {
      path,
      message: `contradicts the rule "${earlier.id}": on ${clash.on}, one's minimum is above the other's maximum`,
    },
  ];
}
