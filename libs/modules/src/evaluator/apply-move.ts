import type { CellWrite, RuleMove, Seizure } from '../definition';
import { strikeLockups } from '../lockups';
import type { Policy, Rule } from '../policy/policy';
import type { GroupFacts, InvestorState, Move, TokenState } from '../state';
import { smaller } from '../values';
import { applies, isEligible, sceneOf } from './scene';

/** Changes the state as the chain would for a move that passes. It does not judge the move. */
export function applyMove(policy: Policy | null, state: TokenState, move: Move): void {
  const { amount, at } = move;
  const { sender, receiver, changesHands, ruleMove } = sceneOf(state, move);
  if (sender === receiver) return;
  const byIssuer = move.operation === 'burn' || move.operation === 'forced';

  if (amount > 0n && changesHands) {
    if (policy && ruleMove) record(policy, ruleMove);
    if (sender && byIssuer) {
      strike(policy, { wallet: sender, taken: amount, holdingAfter: sender.investor.holding - amount, at });
    }
    if (sender) changeHolding(state, sender.investor, -amount);
    else state.supply += amount;
    if (receiver) changeHolding(state, receiver.investor, amount);
    else state.supply -= amount;
  }
  if (receiver) receiver.balance += amount;
  if (sender) sender.balance -= amount;
  if (sender && byIssuer) sender.frozen = smaller(sender.frozen, sender.balance);
}

function record(policy: Policy, move: RuleMove): void {
  const rules = policy.rules.filter((rule) => applies(rule, move));
  for (const rule of rules) write(rule, rule.check.record?.(move));
  if (!move.approval) return;
  const eligible = isEligible(policy, move.receiver, move);
  if (rules.some(({ check }) => check.drawsApproval?.(move, eligible))) move.approval.allowance -= move.amount;
}

function strike(policy: Policy | null, seizure: Seizure): void {
  strikeLockups(seizure);
  for (const rule of policy?.rules ?? []) write(rule, rule.check.strike?.(seizure));
}

function write({ id }: Rule, writes: readonly CellWrite[] = []): void {
  for (const { wallet, key, value } of writes) wallet.investor.cells.set(id, key, value);
}

function sameGroup(a: GroupFacts | null, b: GroupFacts | null): boolean {
  if (a === b || !a || !b) return a === b;
  return (
    a.country === b.country &&
    a.accredited === b.accredited &&
    a.lists.length === b.lists.length &&
    a.lists.every((list) => b.lists.includes(list))
  );
}

/** Rules only ever add rows up, so the change may go to any row with these facts, even if that leaves it negative. */
function changeHolding({ census }: TokenState, investor: InvestorState, change: bigint): void {
  const holders = Number(investor.holding + change > 0n) - Number(investor.holding > 0n);
  investor.holding += change;
  const row = census?.find(({ facts }) => sameGroup(facts, investor.facts));
  if (row) {
    row.holders += holders;
    row.total += change;
  } else census?.push({ facts: investor.facts, holders, total: change });
}
