import {
  type Breach,
  formatAmount,
  gateBreaches,
  limitBreaches,
  type Policy,
  type Standstill,
} from '@gatehouse/modules';
import type { KeyedHolder } from '../standing';
import type { Listing } from './listing';

export interface HolderImpact {
  /** Null for a wallet of nobody, which `wallet` then names. */
  ref: string | null;
  wallet?: string;
  balance: string;
  reasons: Breach[];
}

export type OverLimit =
  ({ kind: 'holder' } & HolderImpact) | { kind: 'group'; rule: string; group: string | null; reasons: Breach[] };

export interface HolderListings {
  becomeIneligible: Listing<HolderImpact>;
  becomeEligible: Listing<HolderImpact>;
  overLimit: Listing<OverLimit>;
}

/** The message holds the cap and the group, so a breach that reads the same under both policies is of an old cap. */
function newBreaches(breaches: Breach[], old: () => Breach[]): Breach[] {
  const known = breaches.length > 0 ? old() : [];
  return breaches.filter(({ code, message }) => !known.some((it) => it.code === code && it.message === message));
}

/** Sorts holders by what a version would change for them. Under no policy, nobody is eligible. */
export class HolderComparison {
  constructor(
    private readonly active: Policy | null,
    private readonly policy: Policy,
    private readonly decimals: number,
    private readonly lists: HolderListings,
  ) {}

  addHolder(holder: KeyedHolder, standstill: Standstill): void {
    const { active, policy, lists } = this;
    const ineligible = (under: Policy | null): Breach[] =>
      under
        ? gateBreaches(under, holder, standstill).filter(({ code }) => code === 'not-eligible')
        : holder.wallets.map(({ address }) => ({
            code: 'no-policy',
            wallet: address,
            message: 'No policy is active.',
          }));
    const only = (these: Breach[], others: Breach[]): Breach[] =>
      these.filter(({ wallet }) => !others.some((other) => other.wallet === wallet));
    const [before, after] = [ineligible(active), ineligible(policy)];
    const [lost, gained] = [only(after, before), only(before, after)];
    const over = newBreaches(limitBreaches(policy, holder, standstill), () =>
      limitBreaches(active, holder, standstill),
    );

    if (lost.length > 0) lists.becomeIneligible.add(holder.key, () => this.view(holder, lost));
    if (gained.length > 0) lists.becomeEligible.add(holder.key, () => this.view(holder, gained));
    if (over.length > 0) lists.overLimit.add(holder.key, () => ({ kind: 'holder', ...this.view(holder, over) }));
  }

  /** Their keys begin with `g`, which puts them before the holders. */
  addGroups(before: Breach[], after: Breach[]): void {
    const entries = newBreaches(after, () => before).map(({ group, ...reason }) => {
      const rule = reason.rule ?? reason.code;
      const item: OverLimit = { kind: 'group', rule, group: group || null, reasons: [reason] };
      return { key: `g${rule} ${group}`, item };
    });
    this.lists.overLimit.addFirst(entries.sort((a, b) => (a.key < b.key ? -1 : 1)));
  }

  private view({ key, investor: { ref, holding } }: KeyedHolder, reasons: Breach[]): HolderImpact {
    return {
      ref,
      ...(ref === null && { wallet: key.slice(1) }),
      balance: formatAmount(holding, this.decimals),
      reasons,
    };
  }
}
