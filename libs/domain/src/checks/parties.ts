import type { CensusRow, InvestorState, WalletState } from '@gatehouse/modules';
import type { Bookmark } from '../journal';
import { subjectOfWallet } from '../lots';
import type { PartyRow, StateRow } from './state-statement';
import { censusFrom, investorFrom } from './token-state';

/** An investor or a wallet of nobody, which is known whole or not at all. */
interface Holder {
  /** What the journal calls it by, besides its wallets. */
  subject: string;
  investor: InvestorState;
  addresses: string[];
}

interface Party {
  wallet: WalletState;
  holder: Holder;
  approves: boolean;
}

/** What is known of one token's parties under one policy, all of it true at `bookmark`. */
export class Parties {
  bookmark?: Bookmark;
  census: CensusRow[] | null = null;
  private readonly parties = new Map<string, Party>();
  private readonly holders = new Map<string, Holder>();
  /** A wallet that is being unlinked counts as nobody's, yet its investor's block holds: it is known for one reading. */
  private readonly fleeting: Holder[] = [];

  get size(): number {
    return this.parties.size;
  }

  walletAt(address: string): WalletState | undefined {
    return this.parties.get(address)?.wallet;
  }

  mayHaveApproved(address: string): boolean {
    return this.parties.get(address)?.approves ?? true;
  }

  clear(): void {
    this.bookmark = undefined;
    this.census = null;
    this.parties.clear();
    this.holders.clear();
    this.fleeting.length = 0;
  }

  /** Moves on to the moment of a row that was read with `bookmark`: forgets what has changed, and takes in its parties. */
  advanceTo({ touched, bookmark, parties, census }: StateRow): void {
    if (touched === null) this.clear();
    for (const holder of this.fleeting.splice(0)) this.forget(holder);
    for (const [subject, owner, counts] of touched ?? []) {
      if (subject === null) this.clear();
      else this.forget(this.parties.get(subject)?.holder ?? this.holders.get(subject));
      if (owner !== null) this.forget(this.holders.get(owner));
      if (counts) this.census = null;
    }
    this.bookmark = bookmark;
    if (census) this.census = censusFrom(census);
    for (const party of parties ?? []) this.add(party);
  }

  private forget(holder: Holder | undefined): void {
    if (!holder) return;
    this.holders.delete(holder.subject);
    for (const address of holder.addresses) this.parties.delete(address);
  }

  private add(row: PartyRow): void {
    const { address, blocked, approves } = row;
    const subject = row.investor?.id ?? subjectOfWallet(address);
    const holder = this.holders.get(subject) ?? { subject, investor: investorFrom(row), addresses: [] };
    holder.addresses.push(address);
    this.holders.set(subject, holder);
    if (row.unlinking && !row.investor) this.fleeting.push(holder);
    const { investor } = holder;
    const wallet = { address, blocked, balance: BigInt(row.balance), frozen: BigInt(row.frozen), investor };
    this.parties.set(address, { wallet, holder, approves });
  }
}
