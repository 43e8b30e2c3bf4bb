import type { AmountRange, Limit, RuleMove } from '../definition';
import type { Policy, Rule } from '../policy/policy';
import type { Move, Party, TokenState, WalletState } from '../state';
import { AMOUNT_LIMIT, earliest, excess, formatAmount, smaller } from '../values';
import { whyNotEligible } from './eligibility';
import { type Scene, applies, isEligible, nextChange, nextChangeOfScope } from './scene';

export const GATES = [
  'no-policy',
  'paused',
  'blocked',
  'not-eligible',
  'insufficient-balance',
  'frozen',
  'supply-limit',
] as const;

/** A gate speaks as a rule does, in the amounts that it lets through. */
export interface Gate extends Limit {
  code: (typeof GATES)[number];
}

export const NO_POLICY: Gate = {
  code: 'no-policy',
  allows: [],
  message: () => 'The token has no active policy yet, so nothing can move.',
};

const PAUSED: Gate = { code: 'paused', allows: [], message: () => 'The token is paused.' };

/**
 * The gates that stand in the way of some amount. The sender's balance is a plain ceiling, and is among them only if
 * the amount is above it. The policy is null only for a burn.
 */
export function gatesOf(policy: Policy | null, state: TokenState, move: Move, scene: Scene): Gate[] {
  const byIssuer = move.operation === 'burn' || move.operation === 'forced';
  const gates: Gate[] = state.paused && !byIssuer ? [PAUSED] : [];
  if (scene.sender && !byIssuer) addGatesOf('sender', scene.sender, policy, scene, gates);
  if (scene.receiver) addGatesOf('receiver', scene.receiver, policy, scene, gates);
  if (scene.spender) addGatesOf('spender', scene.spender, policy?.checkSpender ? policy : null, scene, gates);
  if (state.withoutBalances) return gates;
  if (!scene.sender) return [...gates, supplyLimit(state, move)];
  if (move.amount > scene.sender.balance) gates.push(balance(state, move, scene.sender));
  if (!byIssuer && scene.sender.frozen > 0n) gates.push(frozen(state, move, scene.sender));
  return gates;
}

/** With no policy, the party need not be eligible. */
function addGatesOf(party: Party, wallet: WalletState, policy: Policy | null, scene: Scene, gates: Gate[]): void {
  if (wallet.blocked) gates.push(blocked(party));
  if (policy && !isEligible(policy, wallet, scene.moment)) gates.push(notEligible(policy, party, wallet, scene));
}

function blocked(party: Party): Gate {
  return { code: 'blocked', party, allows: [], message: () => `The ${party} is blocked.` };
}

function notEligible(policy: Policy, party: Party, wallet: WalletState, scene: Scene): Gate {
  const move = party === 'receiver' ? scene.ruleMove : null;
  const waivers = move ? policy.rules.filter(({ check }) => check.admits) : [];
  return {
    code: 'not-eligible',
    party,
    allows: move ? waivers.filter((rule) => applies(rule, move)).map((rule) => waived(rule, move)) : [],
    message: () => `The ${party} is not eligible: ${whyNotEligible(policy, wallet, scene.moment)}.`,
    until: () =>
      earliest([
        ...policy.options.map(({ require }) => nextChange(require, wallet, scene.moment.at)),
        ...waivers.map((rule) => move && nextChangeOfScope(rule, move)),
      ]),
  };
}

/** A move of nothing, or of more than the wallet holds, skips the rules and so has no waiver. */
function waived({ check }: Rule, move: RuleMove): AmountRange {
  const admitted = check.admits?.(move) ?? 0n;
  return { min: 1n, max: smaller(admitted, move.sender?.balance ?? admitted) };
}

function balance({ decimals }: TokenState, { amount }: Move, sender: WalletState): Gate {
  return {
    code: 'insufficient-balance',
    party: 'sender',
    allows: [{ max: sender.balance }],
    message: () =>
      `The sender's wallet holds ${formatAmount(sender.balance, decimals)}, ` +
      `and the amount is ${formatAmount(amount, decimals)}.`,
  };
}

function frozen({ decimals }: TokenState, { amount }: Move, sender: WalletState): Gate {
  const free = excess(sender.balance, sender.frozen);
  const show = (units: bigint): string => formatAmount(units, decimals);
  return {
    code: 'frozen',
    party: 'sender',
    // Above the balance it is the other gate that refuses.
    allows: [{ max: free }, { min: sender.balance + 1n }],
    message: () =>
      `The sender's wallet holds ${show(sender.balance)} with ${show(sender.frozen)} frozen, ` +
      `so ${show(free)} can move, and the amount is ${show(amount)}.`,
  };
}

function supplyLimit({ decimals, supply }: TokenState, { amount }: Move): Gate {
  return {
    code: 'supply-limit',
    allows: [{ max: AMOUNT_LIMIT - 1n - supply }],
    message: () =>
      `The supply would be ${formatAmount(supply + amount, decimals)}, and no token's may reach 10^48 base units.`,
  };
}
