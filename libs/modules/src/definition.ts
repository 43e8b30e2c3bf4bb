// The public shape of a module. Everything a definition needs is handed to it, so a package of modules imports
// nothing from Gatehouse at run time.

import type { z } from 'zod';
import type { EncodingContext, KycEncoding, RuleEncoding } from './encoding';
import type {
  Approval,
  CallAnswer,
  CensusRow,
  GroupFacts,
  Grouping,
  InvestorState,
  OutsideCall,
  Party,
  WalletState,
} from './state';

/** Zod, and the schemas of the values that parameters are made of. */
export interface ParamsKit {
  z: typeof z;
  /** A decimal string in token units → base units. */
  amount: z.ZodType<bigint>;
  /** "9.9" → parts of 10^20. */
  percent: z.ZodType<bigint>;
  /** A date or an RFC 3339 time → Unix seconds. */
  time: z.ZodType<number>;
  /** A span of at least one second. */
  seconds: z.ZodType<number>;
  address: z.ZodType<string>;
  country: z.ZodType<string>;
  /** The name of an allowlist, a claim topic or an attester. */
  name: z.ZodType<string>;
  /** Up to 4 conditions that define a group. */
  among: z.ZodType<Group>;
}

/** Writes values as messages show them. */
export interface Format {
  amount(units: bigint): string;
  percent(share: bigint): string;
  time(seconds: number): string;
  span(seconds: number): string;
}

/** Something outside the policy that parameters name. */
export interface Reference {
  kind: 'list' | 'topic' | 'attester' | 'investor' | 'contract' | 'module';
  name: string;
  path: string;
}

/** An error or a warning, and where it is. A module gives paths from its own `params`. */
export interface Fault {
  path: string;
  message: string;
}

interface Definition<Params> {
  /** Lower-case words joined by hyphens. For a rule, it is the code of a refusal. */
  name: string;
  description: string;
  params(kit: ParamsKit): z.ZodType<Params>;
  /** Parameters that are valid for a token of any decimals. */
  example: Record<string, unknown>;
  /** The creation code of the module's contract. Built-in modules have none: they name a built contract. */
  bytecode?: string;
  references?(params: Params): Reference[];
}

/** Null is unknown. */
export type Truth = boolean | null;

export interface Moment {
  at: number;
  answer(call: OutsideCall): CallAnswer;
}

export interface ConditionCheck {
  test(wallet: WalletState, moment: Moment): Truth;
  /** Why the test is not true, as a clause: "its KYC level is 0, and 1 is needed". */
  why(wallet: WalletState, moment: Moment): string;
  /** The first time after `at` at which the clock alone may change the test. */
  changesAt?(wallet: WalletState, at: number): number | null;
  /** The calls whose answers the test reads. */
  calls?(address: string): OutsideCall[];
  /** Present on the conditions that `among` takes. */
  group?: GroupCheck;
}

export interface GroupCheck {
  by: Partial<Grouping>;
  /** Completes "holders who are …". */
  label: string;
  has(facts: GroupFacts): Truth;
}

/** A condition on one wallet. */
export interface KycModule<Params = unknown> extends Definition<Params> {
  kind: 'kyc';
  /** Whether `among` takes it. */
  definesGroups?: boolean;
  prepare(params: Params, format: Format): ConditionCheck;
  /** Whether one wallet can meet all these uses of the module. */
  compatible?(uses: Params[]): boolean;
  encode(params: Params, context: EncodingContext): KycEncoding;
}

/** A KYC module with its parameters, at its place in a policy. */
export interface Condition {
  module: KycModule;
  params: unknown;
  check: ConditionCheck;
}

/** The investors that an `among` picks out. */
export interface Group {
  conditions: readonly Condition[];
  by: Grouping;
  /** Completes "holders who are …"; empty for everyone. */
  label: string;
  /** A condition that is unknown matches, so a wallet of nobody (null) is in every group. */
  has(facts: GroupFacts | null): boolean;
}

export type RuleOperation = 'transfer' | 'mint';

/** A move as a rule sees it, before any balance changes. Its amount is above zero and it changes hands. */
export interface RuleMove extends Moment {
  operation: RuleOperation;
  amount: bigint;
  /** Null for a mint. */
  sender: WalletState | null;
  receiver: WalletState;
  supply: bigint;
  /** The approval of these two wallets, live or not. */
  approval: Approval | null;
  census(): readonly CensusRow[];
}

/** Both ends are included; an end that is left out is open. */
export interface AmountRange {
  min?: bigint;
  max?: bigint;
}

/** A span of `length` seconds that begins at `start`, and again after each `every` seconds. */
export interface Recurrence {
  start: number;
  length: number;
  every: number;
}

/**
 * What a rule lets these parties move at this time. The verdict and `maxAmount` both come from `allows` and `step`,
 * so those must not depend on the move's amount. The rest is asked only when the limit refuses.
 */
export interface Limit {
  /** An amount passes if it is in any of these. */
  allows: AmountRange[];
  /** It must also be a multiple of this. */
  step?: bigint;
  /** Whom the limit is about; by default the rule's subject. */
  party?: Party;
  message(): string;
  /** A later time before which this amount stays refused. Null, or left out, if waiting does not help. */
  until?(): number | null;
  /** The refusal comes back on this schedule for ever. Saying so keeps the search for `allowedFrom` short. */
  recurs?: Recurrence;
}

/** The new value of one of a rule's cells; zero removes it. */
export interface CellWrite {
  wallet: WalletState;
  key: bigint;
  value: bigint;
}

/** A burn or a forced transfer, seen from the wallet that loses the tokens. */
export interface Seizure {
  wallet: WalletState;
  taken: bigint;
  holdingAfter: bigint;
  at: number;
}

/** A token as it stands, with no move in question. */
export interface Standstill extends Moment {
  supply: bigint;
}

/** A group, or the whole token, that is past a cap. */
export interface GroupExcess {
  /** Tells it from the rule's other groups, such as a country's code. Empty where the rule has only one. */
  group: string;
  message: string;
}

export interface RuleCheck {
  limits(move: RuleMove): Limit[];
  /**
   * For a rule whose only limit is `allows: [{ max }]`, with no `step`: that `max`. While the amount is within it,
   * `limits` is not asked, which saves most of a rule's time.
   */
  ceiling?(move: RuleMove): bigint;
  /** Says why a holding is already over the rule's cap, or gives null. The core applies `when` and `exempt`. */
  holderExcess?(holder: InvestorState, token: Standstill): string | null;
  /** The groups that are already past the rule's cap. */
  groupExcess?(census: readonly CensusRow[], token: Standstill): GroupExcess[];
  /** The largest amount for which the receiver need not be eligible. */
  admits?(move: RuleMove): bigint;
  /** Whether a move that passes uses up its amount of the approval. */
  drawsApproval?(move: RuleMove, receiverIsEligible: boolean): boolean;
  /** What a move that passes adds to the rule's state. */
  record?(move: RuleMove): CellWrite[];
  /** What a burn or a forced transfer takes off the rule's state. */
  strike?(seizure: Seizure): CellWrite[];
  /** The lowest key of the cells that matter at `at` or later. Without it, no cells are loaded. */
  firstCell?(at: number): bigint;
  /** How `census()` must be grouped. Without it, there is no census. */
  grouping?: Grouping;
  /** The calls whose answers the rule reads. */
  calls?(move: { from?: string; to?: string }): OutsideCall[];
}

export interface RuleContext {
  decimals: number;
  format: Format;
  /** This rule's cells for a wallet's investor. */
  cellsOf(wallet: WalletState): ReadonlyMap<bigint, bigint>;
  /** The sum of their values from a key up, which is quicker than adding them. */
  totalOf(wallet: WalletState, fromKey: bigint): bigint;
}

export interface WarningContext {
  now: number;
  format: Format;
  on: readonly RuleOperation[];
  /** The rule has a `when` or an `exempt`. */
  narrowed: boolean;
}

/** A floor or a ceiling that a rule sets. Two rules contradict each other if one's floor is above the other's ceiling. */
export interface Bound extends AmountRange {
  /** Such as "the amount of a move" or "a holding". */
  on: string;
  /** Only multiples of this pass. */
  step?: bigint;
}

/** A rule on a move. */
export interface RegulatoryModule<Params = unknown> extends Definition<Params> {
  kind: 'regulatory';
  /** The operations it judges by default. */
  on: readonly RuleOperation[];
  /** Those that a rule's own `on` may add. */
  alsoOn?: readonly RuleOperation[];
  /** Those that it sees whatever the rule's `on` says. */
  alwaysOn?: readonly RuleOperation[];
  /** Whom `exempt` is about. A module with no subject takes neither `when` nor `exempt`. */
  subject: 'sender' | 'receiver' | 'each party' | null;
  /** A policy may hold only one rule of this module. */
  single?: boolean;
  prepare(params: Params, context: RuleContext): RuleCheck;
  /** Makes the rule stateful. Its state carries into the next version if the rule's id and this text stay the same. */
  stateKey?(params: Params): string;
  warnings?(params: Params, context: WarningContext): Fault[];
  bounds?(params: Params): Bound[];
  encode(params: Params, context: EncodingContext): RuleEncoding;
}

export type ModuleDefinition = KycModule | RegulatoryModule;

export function defineKyc<Params>(definition: Omit<KycModule<Params>, 'kind'>): KycModule<Params> {
  return { kind: 'kyc', ...definition };
}

export function defineRule<Params>(definition: Omit<RegulatoryModule<Params>, 'kind'>): RegulatoryModule<Params> {
  return { kind: 'regulatory', ...definition };
}
