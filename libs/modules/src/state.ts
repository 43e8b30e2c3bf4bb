// What the evaluator is told about a token. Amounts are base units and times are Unix seconds. Addresses are only
// compared with each other, so any one spelling will do.

import { Cells } from './cells';

export type Operation = 'transfer' | 'mint' | 'burn' | 'forced';
export type Party = 'sender' | 'receiver' | 'spender';

export interface Move {
  operation: Operation;
  /** Absent for a mint. */
  from?: string;
  /** Absent for a burn. */
  to?: string;
  /** The caller of `transferFrom`. */
  spender?: string;
  amount: bigint;
  at: number;
}

/** The facts that change by a write and not by the clock, and so can define a group. */
export interface GroupFacts {
  /** ISO 3166 alpha-2. */
  country: string | null;
  accredited: boolean;
  /** Names of the allowlists that the investor is on. */
  lists: readonly string[];
}

export interface Claim {
  topic: string;
  attester: string;
  /** Null if it never expires. */
  expiresAt: number | null;
}

export interface Facts extends GroupFacts {
  kycLevel: number;
  kycExpiresAt: number | null;
  /** The claims scoped to this token or to all tokens. Expired ones may be among them. */
  claims: readonly Claim[];
}

export interface Lockup {
  amount: bigint;
  start: number;
  duration: number;
  step: number;
  cliff: number;
  /** What burns and forced transfers have struck off. */
  struck: bigint;
}

/** An investor, or a wallet that is linked to nobody. */
export interface InvestorState {
  /** Null for a wallet of nobody, and so are `facts`. */
  ref: string | null;
  facts: Facts | null;
  /** The sum over all the investor's wallets, loaded or not. */
  holding: bigint;
  canSendAfter: number | null;
  canReceiveAfter: number | null;
  /** Oldest first. */
  lockups: Lockup[];
  cells: Cells;
}

export interface WalletState {
  address: string;
  /** The wallet is blocked or lost, or its investor is blocked. */
  blocked: boolean;
  balance: bigint;
  frozen: bigint;
  /** Wallets of one investor share one object. */
  investor: InvestorState;
}

export interface Approval {
  from: string;
  to: string;
  /** What is left of it. */
  allowance: bigint;
  expiresAt: number;
}

/** The facts by which a census must tell holders apart. */
export interface Grouping {
  country: boolean;
  accredited: boolean;
  lists: readonly string[];
}

/** The holders who share the facts of a grouping. Facts outside the grouping are not read, and rows may repeat. */
export interface CensusRow {
  /** Null for wallets of nobody, each of which is one holder. */
  facts: GroupFacts | null;
  holders: number;
  total: bigint;
}

/** A `staticcall` to a contract that is not ours, capped at 100,000 gas. */
export interface OutsideCall {
  to: string;
  data: string;
}

export interface CallAnswer {
  success: boolean;
  /** Hexadecimal, with `0x`. */
  data: string;
}

export interface TokenState {
  decimals: number;
  paused: boolean;
  /** There is no token, only a checker: no gate looks at the amount. */
  withoutBalances?: boolean;
  supply: bigint;
  /** Every party of the moves to be judged, by address. */
  wallets: Map<string, WalletState>;
  /** The approvals between those parties: at most one for a pair of wallets. */
  approvals: Approval[];
  /** Every holder of the token; null where the policy needs no census. */
  census: CensusRow[] | null;
  /** By `callKey`. */
  answers: Map<string, CallAnswer>;
}

export function callKey({ to, data }: OutsideCall): string {
  return `${to}:${data}`.toLowerCase();
}

/** An investor with the given fields and nothing else. With none, it stands for a wallet of nobody. */
export function investorState(fields: Partial<InvestorState> = {}): InvestorState {
  return {
    ref: null,
    facts: null,
    holding: 0n,
    canSendAfter: null,
    canReceiveAfter: null,
    lockups: [],
    cells: new Cells(),
    ...fields,
  };
}

export interface Reason {
  /** The name of the gate or of the rule's module. */
  code: string;
  /** The rule's id. */
  rule?: string;
  party?: Party;
  message: string;
}

export interface Verdict {
  allowed: boolean;
  reasons: Reason[];
  /** The largest amount that these parties could move at that time; null if nothing bounds it. */
  maxAmount: bigint | null;
  /** When a refused move would first pass if nothing else happened; null if never, and for an allowed move. */
  allowedFrom: number | null;
}

/** What must be loaded besides the parties' facts, balances and terms. */
export interface Needs {
  census: Grouping | null;
  calls: OutsideCall[];
  /** For each party's investor: the cells of this rule, in its present generation, from this key up. */
  cells: { rule: string; fromKey: bigint }[];
}
