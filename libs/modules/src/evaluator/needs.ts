import type { Condition } from '../definition';
import { mergeGroupings } from '../policy/group';
import type { Policy, Rule } from '../policy/policy';
import {
  type CensusRow,
  type Grouping,
  type Move,
  type Needs,
  type OutsideCall,
  type TokenState,
  callKey,
} from '../state';
import { sceneOf } from './scene';

const makesCalls = ({ check }: Condition | Rule): boolean => check.calls !== undefined;
const ruleMakesCalls = (rule: Rule): boolean => [rule, ...rule.when.sender, ...rule.when.receiver].some(makesCalls);
const judges = ({ on }: Rule, { operation }: Move): boolean => (on as readonly string[]).includes(operation);

function groupingFor(rules: readonly Rule[]): Grouping | null {
  const groupings = rules.flatMap(({ check }) => check.grouping ?? []);
  return groupings.length > 0 ? mergeGroupings(groupings) : null;
}

interface Traits {
  makesCalls: boolean;
  grouping: Grouping | null;
}

/** Every check asks for these, and a policy never changes. */
const knownTraits = new WeakMap<Policy, Traits>();

function traitsOf(policy: Policy): Traits {
  const traits = knownTraits.get(policy) ?? {
    makesCalls: policy.options.some(({ require }) => require.some(makesCalls)) || policy.rules.some(ruleMakesCalls),
    grouping: groupingFor(policy.rules),
  };
  knownTraits.set(policy, traits);
  return traits;
}

export function callsOf(conditions: readonly Condition[], address: string | undefined): OutsideCall[] {
  return address === undefined ? [] : conditions.flatMap(({ check }) => check.calls?.(address) ?? []);
}

export function distinct(calls: readonly OutsideCall[]): OutsideCall[] {
  return [...new Map(calls.map((call) => [callKey(call), call])).values()];
}

/** The outside calls that decide whether these wallets are eligible. */
export function eligibilityCalls(policy: Policy | null, addresses: readonly (string | undefined)[]): OutsideCall[] {
  const conditions = policy?.options.flatMap(({ require }) => require.filter(makesCalls)) ?? [];
  if (conditions.length === 0) return [];
  return distinct(addresses.flatMap((address) => callsOf(conditions, address)));
}

/** The outside calls that judging these moves makes. */
export function callsNeeded(policy: Policy | null, moves: readonly Move[]): OutsideCall[] {
  if (!policy || !traitsOf(policy).makesCalls) return [];
  const parties = moves.flatMap(({ operation, from, to, spender }) =>
    operation === 'transfer' ? [from, to, policy.checkSpender ? spender : undefined] : [to],
  );
  const ruleCalls = policy.rules
    .filter(ruleMakesCalls)
    .flatMap((rule) =>
      moves
        .filter((move) => judges(rule, move))
        .flatMap((move) => [
          ...callsOf(rule.when.sender, move.from),
          ...callsOf(rule.when.receiver, move.to),
          ...(rule.check.calls?.(move) ?? []),
        ]),
    );
  return distinct([...eligibilityCalls(policy, parties), ...ruleCalls]);
}

/** The cells that the rules read for any move at `at` or later. */
export function cellsNeeded({ rules }: Policy, at: number): Needs['cells'] {
  return rules.flatMap(({ id, check }) => (check.firstCell ? [{ rule: id, fromKey: check.firstCell(at) }] : []));
}

/** The grouping of a census that serves every rule of the policy; null if none counts holders. */
export function groupingOf(policy: Policy): Grouping | null {
  return traitsOf(policy).grouping;
}

/** What must be loaded, besides the parties themselves, to judge these moves and to apply them one after another. */
export function needsOf(policy: Policy | null, moves: readonly Move[]): Needs {
  if (!policy || moves.length === 0) return { census: null, calls: [], cells: [] };
  const firstTime = moves.reduce((first, { at }) => Math.min(first, at), Infinity);
  return {
    census: groupingFor(policy.rules.filter((rule) => moves.some((move) => judges(rule, move)))),
    calls: callsNeeded(policy, moves),
    cells: cellsNeeded(policy, firstTime),
  };
}

/**
 * Whether judging this one move reads the census, given all the rest of the state. Most transfers are between two
 * holders and need no count, which spares the caller a pass over every holder.
 */
export function usesCensus(policy: Policy | null, state: TokenState, move: Move): boolean {
  const ruleMove = policy && sceneOf(state, move).ruleMove;
  if (!ruleMove) return false;
  let used = false;
  const census = (): CensusRow[] => {
    used = true;
    return [];
  };
  for (const { on, check } of policy.rules) {
    if (check.grouping && on.includes(ruleMove.operation)) check.limits({ ...ruleMove, census });
  }
  return used;
}
