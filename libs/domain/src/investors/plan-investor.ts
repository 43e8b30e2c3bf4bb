import type { FieldFault } from '../common';
import { type InvestorFacts, isLost, MAX_WALLETS, NO_FACTS, type StoredInvestor, timeOrNull } from './investor';

export interface InvestorWrite {
  ref: string;
  /** A fact that is left out stays as it is, and null clears it. */
  facts: Partial<InvestorFacts>;
  /** Replaces the wallets: those that it leaves out are unlinked. Lost ones stay, named or not. */
  wallets?: string[];
  /** Links these, and unlinks none. */
  addWallets?: string[];
}

export interface InvestorFault {
  /** Of the write. */
  index: number;
  field: keyof InvestorFacts | 'ref' | 'wallets';
  wallet?: string;
  /** `invalid-input` for a write that is wrong in itself; any other code names a conflict with what is stored. */
  code: string;
  /** Reads on from the wallet, if there is one, and else from the field. */
  message: string;
}

export type Outcome = 'created' | 'updated' | 'unchanged';

/** What a write would do to one investor. */
export interface InvestorPlan {
  ref: string;
  before: StoredInvestor | undefined;
  outcome: Outcome;
  facts: InvestorFacts;
  changed: (keyof InvestorFacts)[];
  /** Wallets that are new or have moved in the order. */
  placed: { address: string; position: number }[];
  linked: string[];
  unlinked: string[];
  faults: Omit<InvestorFault, 'index'>[];
}

export const NEEDS_EXPIRY = 'is required with a kycLevel above 0';

const FACT_NAMES = Object.keys(NO_FACTS) as (keyof InvestorFacts)[];

type WalletPlan = Pick<InvestorPlan, 'placed' | 'linked' | 'unlinked' | 'faults'>;

function planWallets(write: InvestorWrite, before: StoredInvestor | undefined, unlinksAtOnce: boolean): WalletPlan {
  const own = new Map(before?.wallets.map((wallet) => [wallet.address, wallet]));
  const current = [...own.values()]
    .filter((wallet) => !isLost(wallet) && !wallet.unlinking)
    .map(({ address }) => address);
  const leaving = [...own.values()].filter(({ unlinking }) => unlinking).map(({ address }) => address);
  const named = new Set([...(write.wallets ?? current), ...(write.addWallets ?? [])]);
  const wanted = [...named].filter((address) => !own.has(address) || current.includes(address));
  const unlinked = current.filter((address) => !named.has(address));

  const faults: WalletPlan['faults'] = leaving
    .filter((wallet) => named.has(wallet))
    .map((wallet) => ({ field: 'wallets', wallet, ...BEING_UNLINKED }));
  if (wanted.length > MAX_WALLETS) {
    const message = `would be ${wanted.length}, and an investor may have ${MAX_WALLETS}`;
    faults.push({ field: 'wallets', code: write.wallets ? 'invalid-input' : 'too-many-wallets', message });
  } else if (wanted.length + leaving.length + (unlinksAtOnce ? 0 : unlinked.length) > MAX_WALLETS) {
    const message = `would be over ${MAX_WALLETS} until the chain has dropped the old ones: unlink first, then link`;
    faults.push({ field: 'wallets', code: 'too-many-wallets', message });
  }

  const isSame = wanted.join() === current.join();
  const placed = isSame ? [] : wanted.map((address, position) => ({ address, position }));
  return { placed, linked: wanted.filter((address) => !own.has(address)), unlinked, faults };
}

export const BEING_UNLINKED = {
  code: 'wallet-unlinking',
  message: 'is being unlinked; try again when that operation has ended',
};

export function planInvestor(
  write: InvestorWrite,
  before: StoredInvestor | undefined,
  unlinksAtOnce: boolean,
): InvestorPlan {
  const old: InvestorFacts = before ?? NO_FACTS;
  const changed = FACT_NAMES.filter((name) => write.facts[name] !== undefined && write.facts[name] !== old[name]);
  const facts = { ...NO_FACTS };
  for (const name of FACT_NAMES) Object.assign(facts, { [name]: (changed.includes(name) ? write.facts : old)[name] });

  const wallets = planWallets(write, before, unlinksAtOnce);
  if (facts.kycLevel > 0 && facts.kycExpiresAt === null) {
    wallets.faults.push({ field: 'kycExpiresAt', code: 'invalid-input', message: NEEDS_EXPIRY });
  }
  const differs = changed.length + wallets.placed.length + wallets.unlinked.length > 0;
  const outcome = before ? (differs ? 'updated' : 'unchanged') : 'created';
  return { ref: write.ref, before, outcome, facts, changed, ...wallets };
}

export function warningsOf({ facts }: InvestorPlan, now: number): FieldFault[] {
  if (facts.kycLevel === 0 || facts.kycExpiresAt === null || facts.kycExpiresAt > now) return [];
  return [
    { path: 'kycExpiresAt', message: `is in the past (${timeOrNull(facts.kycExpiresAt)}), so the KYC has expired` },
  ];
}

/** Whether a record on chain has to change. The chain knows no name or type, and no investor without a wallet. */
export function needsChain({ before, changed, linked }: InvestorPlan): boolean {
  const onChain = changed.some((name) => name !== 'name' && name !== 'type');
  return linked.length > 0 || (onChain && (before?.wallets.length ?? 0) > 0);
}

/** Whether the change can take a right away. In bulk only a certain loss counts, or a whole file would jump the queue. */
export function revokes({ before, facts, changed }: InvestorPlan, bulk: boolean): boolean {
  if (!before) return false;
  if (facts.kycLevel < before.kycLevel || (facts.kycExpiresAt ?? 0) < (before.kycExpiresAt ?? 0)) return true;
  return !bulk && (changed.includes('country') || changed.includes('accredited'));
}

/** For the audit log, which keeps no names: of a name it says only that it changed. */
export function auditDetails({ before, facts, changed, linked, unlinked }: InvestorPlan): object {
  const values = (source: InvestorFacts): object =>
    Object.fromEntries(
      changed
        .filter((name) => name !== 'name')
        .map((name) => [name, name === 'kycExpiresAt' ? timeOrNull(source[name]) : source[name]]),
    );
  return { changed, ...(before && { before: values(before) }), after: values(facts), linked, unlinked };
}
