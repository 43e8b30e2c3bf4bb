// How holders stand under a policy when nothing moves: who would be refused as they are, and what is past a cap.

import type { Standstill } from '../definition';
import type { Policy, Rule } from '../policy/policy';
import type { CensusRow, InvestorState, OutsideCall, WalletState } from '../state';
import { earliest } from '../values';
import { whyNotEligible } from './eligibility';
import { callsOf, distinct, eligibilityCalls } from './needs';
import { isEligible, isExempt, matches, nextChange } from './scene';

/** An investor, or a wallet of nobody, with the wallets that hold the token. */
export interface Holder {
  investor: InvestorState;
  wallets: WalletState[];
}

export interface Breach {
  /** `blocked`, `not-eligible`, or the name of a rule's module. */
  code: string;
  rule?: string;
  /** The wallet that is blocked or not eligible. A cap is on all of a holder's wallets together. */
  wallet?: string;
  /** Which of a rule's groups is past its cap; empty where it has only one. */
  group?: string;
  message: string;
}

/** A rule that only applies to some senders limits those moves, and not what a holder may have. */
function capsOnHolders(policy: Policy | null): Rule[] {
  return policy?.rules.filter(({ check, when }) => check.holderExcess && when.sender.length === 0) ?? [];
}

/** The holder's wallets that are blocked or not eligible. With no policy, nobody is judged by one. */
export function gateBreaches(policy: Policy | null, { wallets }: Holder, token: Standstill): Breach[] {
  const breaches: Breach[] = [];
  for (const wallet of wallets) {
    if (wallet.blocked) breaches.push({ code: 'blocked', wallet: wallet.address, message: 'It is blocked.' });
    if (!policy || isEligible(policy, wallet, token)) continue;
    const message = `It is not eligible: ${whyNotEligible(policy, wallet, token)}.`;
    breaches.push({ code: 'not-eligible', wallet: wallet.address, message });
  }
  return breaches;
}

/** The caps that the holder is over. */
export function limitBreaches(policy: Policy | null, { investor, wallets }: Holder, token: Standstill): Breach[] {
  return capsOnHolders(policy).flatMap((rule) => {
    const bound = wallets.some((wallet) => !isExempt(rule, wallet) && matches(rule.when.receiver, wallet, token));
    const message = bound && rule.check.holderExcess?.(investor, token);
    return message ? [{ code: rule.module.name, rule: rule.id, message }] : [];
  });
}

export function holderBreaches(policy: Policy | null, holder: Holder, token: Standstill): Breach[] {
  return [...gateBreaches(policy, holder, token), ...limitBreaches(policy, holder, token)];
}

/** The groups that are past a cap. */
export function groupBreaches(policy: Policy | null, census: readonly CensusRow[], token: Standstill): Breach[] {
  return (policy?.rules ?? []).flatMap(({ id, module, check }) =>
    (check.groupExcess?.(census, token) ?? []).map((excess) => ({ code: module.name, rule: id, ...excess })),
  );
}

/** The outside calls that the breaches of these wallets' holders depend on. */
export function holderCalls(policy: Policy | null, addresses: readonly string[]): OutsideCall[] {
  const ofRules = capsOnHolders(policy).flatMap(({ when, check }) =>
    addresses.flatMap((to) => [...callsOf(when.receiver, to), ...(check.calls?.({ to }) ?? [])]),
  );
  return distinct([...eligibilityCalls(policy, addresses), ...ofRules]);
}

export function groupCalls(policy: Policy | null): OutsideCall[] {
  return distinct((policy?.rules ?? []).flatMap(({ check }) => (check.groupExcess && check.calls?.({})) ?? []));
}

/** The first time after `at` at which the clock alone may change the holder's breaches. */
export function nextChangeOfStanding(policy: Policy | null, { wallets }: Holder, at: number): number | null {
  const conditions = [
    ...(policy?.options.map(({ require }) => require) ?? []),
    ...capsOnHolders(policy).map(({ when }) => when.receiver),
  ];
  return earliest(wallets.flatMap((wallet) => conditions.map((some) => nextChange(some, wallet, at))));
}

/** Counts holders as they are read, by all the facts that can define a group. */
export class CensusTaker {
  private readonly groups = new Map<string, CensusRow>();

  get rows(): CensusRow[] {
    return [...this.groups.values()];
  }

  add({ investor: { facts, holding } }: Holder): void {
    const key = facts ? `${facts.country} ${facts.accredited} ${facts.lists.join(' ')}` : '';
    const row = this.groups.get(key) ?? { facts, holders: 0, total: 0n };
    row.holders += 1;
    row.total += holding;
    this.groups.set(key, row);
  }
}
