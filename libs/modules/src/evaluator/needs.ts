import type { Condition } from '../definition';
import { mergeGroupings } from '../policy/group';
import type { Policy, Rule } from '../policy/policy';
import { type CensusRow, type Move, type Needs, type OutsideCall, type TokenState, callKey } from '../state';
import { sceneOf } from './scene';

const makesCalls = ({ check }: Condition | Rule): boolean => check.calls !== undefined;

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

/** What must be loaded, besides the parties themselves, to judge these moves and to apply them one after another. */
export function needsOf(policy: Policy | null, moves: readonly Move[]): Needs {
  if (!policy || moves.length === 0) return { census: null, calls: [], cells: [] };
  const judges = (on: readonly string[], { operation }: Move): boolean => on.includes(operation);
  const parties = moves.flatMap(({ operation, from, to, spender }) =>
    operation === 'transfer' ? [from, to, policy.checkSpender ? spender : undefined] : [to],
  );
  const calling = policy.rules.filter((rule) => [rule, ...rule.when.sender, ...rule.when.receiver].some(makesCalls));
  const ruleCalls = calling.flatMap(({ on, when, check }) =>
    moves
      .filter((move) => judges(on, move))
      .flatMap((move) => [
        ...callsOf(when.sender, move.from),
        ...callsOf(when.receiver, move.to),
        ...(check.calls?.(move) ?? []),
      ]),
  );
  const groupings = policy.rules
    .filter(({ on }) => moves.some((move) => judges(on, move)))
    .flatMap(({ check }) => check.grouping ?? []);
  const firstTime = moves.reduce((first, { at }) => Math.min(first, at), Infinity);
  return {
    census: groupings.length > 0 ? mergeGroupings(groupings) : null,
    calls: distinct([...eligibilityCalls(policy, parties), ...ruleCalls]),
    cells: policy.rules.flatMap(({ id, check }) =>
      check.firstCell ? [{ rule: id, fromKey: check.firstCell(firstTime) }] : [],
    ),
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
