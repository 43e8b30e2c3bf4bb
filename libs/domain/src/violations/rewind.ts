import {
  type Breach,
  type Facts,
  type Holder,
  holderBreaches,
  nextChangeOfStanding,
  parseTime,
  type Policy,
  type Standstill,
} from '@gatehouse/modules';
import type { AuditedChange, OwnWallet, Step } from './history';
import { identityOf, type Onset } from './violation';

const BLOCK_CHANGES: Record<string, [block: OwnWallet['blocks'][number], set: boolean]> = {
  'investor.blocked': ['investor', true],
  'investor.unblocked': ['investor', false],
  'wallet.blocked': ['wallet', true],
  'wallet.unblocked': ['wallet', false],
  'wallet.recovered': ['lost', true],
};

export interface Present {
  symbol: string;
  policy: Policy | null;
  standstill: Standstill;
  wallets: Map<string, OwnWallet>;
  /** The time of the last scan: nothing that is undone is older. */
  from: number;
}

const timeOrNull = (text: string | null | undefined): number | null => (text ? parseTime(text) : null);

/** Takes a holder back through time, one step after another, to find the moment at which each breach began. */
export class Rewind {
  private readonly onsets = new Map<string, Onset>();
  /** The blocks that are still to be undone, by wallet. One that only the chain has is never undone. */
  private readonly blocks = new Map<string, Set<string>>();
  private readonly givenBack = new Set<string>();
  private open: Breach[] = [];
  private policy: Policy | null;
  private supply: bigint;
  /** The past had to be guessed: outside contracts only answer for the present. */
  private guessed = false;

  /** `holder` is changed. */
  constructor(
    private readonly holder: Holder,
    private readonly present: Present,
  ) {
    this.policy = present.policy;
    this.supply = present.standstill.supply;
    for (const { address, blocked } of holder.wallets) {
      const known = present.wallets.get(address)?.blocks ?? [];
      this.blocks.set(address, new Set(blocked && known.length === 0 ? ['chain'] : known));
    }
  }

  /** By identity, the start of each breach that began within `steps`, which come newest first. */
  onsetsOf(breaches: Breach[], steps: Iterable<Step>): Map<string, Onset> {
    this.open = breaches;
    let until = this.present.standstill.at;
    for (const step of steps) {
      const at = Math.min(until, Math.max(Math.floor(step.at), this.present.from));
      this.followClock(at, until);
      this.undo(step);
      // An outside contract may have changed its answer at any time, and not when the tokens arrived.
      this.close(at, at, !(this.guessed && step.kind === 'leg'));
      if (this.open.length === 0) return this.onsets;
      until = at;
    }
    this.followClock(this.present.from, until);
    return this.onsets;
  }

  /** Between two steps only the clock changes anything. */
  private followClock(from: number, until: number): void {
    const turns: number[] = [];
    const next = (at: number): number => nextChangeOfStanding(this.policy, this.holder, at) ?? Infinity;
    for (let at = next(from); at <= until; at = next(at)) turns.unshift(at);
    for (const at of turns) this.close(at - 1, at, true);
  }

  /** The breaches that do not hold at `at` began at `since`. */
  private close(at: number, since: number, isCause: boolean): void {
    if (this.open.length === 0) return;
    const answer: Standstill['answer'] = (call) => {
      this.guessed = true;
      return this.present.standstill.answer(call);
    };
    const { investor, wallets } = this.holder;
    const standing =
      investor.holding > 0n ? holderBreaches(this.policy, this.holder, { at, answer, supply: this.supply }) : [];
    const isFunded = ({ wallet }: Breach): boolean =>
      !wallets.some(({ address, balance }) => address === wallet && balance <= 0n);
    const held = new Set(standing.filter(isFunded).map(identityOf));
    for (const breach of this.open) {
      const exact = !this.guessed || breach.code === 'blocked';
      if (!held.has(identityOf(breach)) && (isCause || exact))
        this.onsets.set(identityOf(breach), { since, sinceExact: exact });
    }
    this.open = this.open.filter((breach) => held.has(identityOf(breach)));
  }

  private undo(step: Step): void {
    if (step.kind === 'policy') this.policy = step.before;
    else if (step.kind === 'supply') this.supply -= BigInt(step.issued);
    else if (step.kind === 'leg') this.take(step.wallet, BigInt(step.gain));
    else {
      this.undoBlock(step);
      const { investor, wallets } = this.holder;
      if (investor.facts) investor.facts = this.factsBefore(investor.facts, step);
      for (const { address, balance } of wallets.filter((wallet) => step.details.linked?.includes(wallet.address))) {
        this.take(address, balance);
        this.givenBack.add(address);
      }
    }
  }

  private take(address: string, amount: bigint): void {
    if (this.givenBack.has(address)) return;
    this.holder.investor.holding -= amount;
    const wallet = this.holder.wallets.find((candidate) => candidate.address === address);
    if (wallet) wallet.balance -= amount;
  }

  private undoBlock({ action, subject, details }: AuditedChange): void {
    const [block, wasSet] = BLOCK_CHANGES[action] ?? [];
    if (!block) return;
    for (const wallet of this.holder.wallets) {
      const blocks = this.blocks.get(wallet.address);
      if (
        !blocks ||
        (block !== 'investor' && subject !== `wallet:${wallet.address}` && details.lost !== wallet.address)
      )
        continue;
      if (wasSet) blocks.delete(block);
      else blocks.add(block);
      wallet.blocked = blocks.size > 0;
    }
  }

  private factsBefore(facts: Facts, { action, details }: AuditedChange): Facts {
    const { before, list, topic, attester, token } = details;
    if (before) {
      const { kycExpiresAt, ...others } = before;
      return { ...facts, ...others, ...(kycExpiresAt !== undefined && { kycExpiresAt: timeOrNull(kycExpiresAt) }) };
    }
    if (list && action === 'allowlist.added') return { ...facts, lists: facts.lists.filter((name) => name !== list) };
    if (list && action === 'allowlist.removed') return { ...facts, lists: [...facts.lists, list] };
    if (!topic || !attester || (token ?? this.present.symbol) !== this.present.symbol) return facts;

    const expiresAt = timeOrNull(details.expiresAt);
    const index = facts.claims.findIndex(
      (claim) => claim.topic === topic && claim.attester === attester && claim.expiresAt === expiresAt,
    );
    const others = facts.claims.filter((_, other) => other !== index);
    switch (action) {
      case 'claim.added':
        return { ...facts, claims: others };
      case 'claim.revoked':
        return { ...facts, claims: [...facts.claims, { topic, attester, expiresAt }] };
      case 'claim.updated':
        return { ...facts, claims: [...others, { topic, attester, expiresAt: timeOrNull(details.previousExpiresAt) }] };
      default:
        return facts;
    }
  }
}
