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
  const [ofSender, ofReceiver] = whenLists(rule, path);
  // A waiver lets a receiver through who is not eligible, and never a sender.
  const onlyEligibleParties = !policy.rules.some(({ check }) => check.admits);
  const groups = groupLists(rule, path);
  for (const list of [ofSender, ofReceiver, ...groups].flatMap((it) => it ?? [])) {
    const excluded = (): boolean => policy.options.every(({ require }) => !canBeMet([...require, ...list.conditions]));
    if (!canBeMet(list.conditions)) {
      const message = 'holds conditions that contradict each other, so it matches only where facts are unknown';
      faults.push({ path: list.path, message });
    } else if ((onlyEligibleParties || list === ofSender) && list.conditions.length > 0 && excluded()) {
      const what = groups.length > 1 && groups.includes(list) ? 'this part of the rule' : 'the rule';
      faults.push({ path: list.path, message: `matches no eligible wallet, so ${what} can never apply` });
    }
  }
  return faults;
}

/** Whether some move is judged by both rules. */
function overlap(a: Rule, b: Rule): boolean {
  const both = (side: keyof Rule['when']): Condition[] => [...a.when[side], ...b.when[side]];
  const shared = a.on.filter((operation) => b.on.includes(operation));
  const reached = both('sender').length > 0 ? shared.includes('transfer') : shared.length > 0;
  return reached && canBeMet(both('sender')) && canBeMet(both('receiver'));
}

/** Why no value passes both, if none does. */
function clashOf(a: Bound, b: Bound): string | undefined {
  if (a.on !== b.on) return undefined;
  const above = ({ min }: Bound, { max }: Bound): boolean => min !== undefined && max !== undefined && min > max;
  const skips = ({ step }: Bound, { min = 0n, max }: Bound): boolean =>
    step !== undefined && max !== undefined && max - (max % step) < min;
  if (above(a, b) || above(b, a)) return `on ${a.on}, one's minimum is above the other's maximum`;
  return skips(a, b) || skips(b, a) ? `on ${a.on}, no multiple of one's step is within the other's limits` : undefined;
}

function contradictions(earlier: Rule, rule: Rule, path: string): Fault[] {
  if (!overlap(earlier, rule)) return [];
  const boundsOf = ({ module, params }: Rule): Bound[] => module.bounds?.(params) ?? [];
  const [clash] = boundsOf(rule).flatMap((bound) => boundsOf(earlier).flatMap((other) => clashOf(bound, other) ?? []));
  const where = isNarrowed(earlier) || isNarrowed(rule) ? ' where both apply' : '';
  return clash ? [{ path, message: `contradicts the rule "${earlier.id}"${where}: ${clash}` }] : [];
}
