// How a module's parameters reach its contract.

import type { Group } from './definition';
import type { Operation } from './state';

/** The arguments of `abi.encode`, each as its Solidity type and its value. */
export type AbiValues = readonly (readonly [type: string, value: unknown])[];

/** The numbers that stand for names on chain, where no name may appear. */
export interface Names {
  /** The token's number, which is the scope of its claims. */
  token: number;
  /** An allowlist's bit, 0 to 127. */
  list(name: string): number;
  topic(name: string): number;
  attester(name: string): number;
  investor(ref: string): bigint;
}

/** Conditions on a wallet's record in the registry. All zero is no condition. */
export interface FactTest {
  mustSet: bigint;
  mustClear: bigint;
  minLevel: number;
  barredCountries: [bigint, bigint, bigint, bigint];
}

export const FACT_TEST = '(uint256 mustSet, uint256 mustClear, uint8 minLevel, uint256[4] barredCountries)';

export interface EncodingContext extends Names {
  /** An `among` as the contracts take it. */
  group(among: Group): FactTest;
}

/** One condition's share of a `FactTest`. Bit `n` of `barredCountries` is the country with the number `n`. */
export interface FactBits {
  mustSet?: bigint;
  mustClear?: bigint;
  minLevel?: number;
  barredCountries?: bigint;
}

export interface ContractEncoding {
  /** A built contract. A module that brings its own `bytecode` leaves this out. */
  contract?: string;
  /** What the contract is given with each question. */
  params: AbiValues;
}

export interface KycCallEncoding extends ContractEncoding {
  /** In an eligibility option, list this verification SBT in place of the call. */
  sbt?: string;
}

export type KycEncoding = { facts: FactBits } | KycCallEncoding;

export interface RuleEncoding extends ContractEncoding {
  /** The contract of a stateful rule or of a tally is built with its token's address, and then with these. */
  constructorArgs?: AbiValues;
  /** The contract counts holders, so it must be seeded from the balances before a policy can use it. */
  tally?: boolean;
  /** The moves that its `record` hears of. By default, those that the rule's `record` and `strike` do. */
  hookOn?: readonly Operation[];
  /** Its contract's hook reads neither party's `holding`, which spares an attached token two reads of a balance. */
  hookIgnoresHoldings?: true;
}
