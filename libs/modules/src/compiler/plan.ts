// A policy as the chain will hold it, short of the addresses that depend on the network.

import type { FactTest } from '../encoding';

/** A built contract by its name, or the creation code that a module brought. */
export type ContractCode = { name: string; bytecode?: undefined } | { name?: undefined; bytecode: string };

export interface PlannedContract {
  code: ContractCode;
  /** Null for a contract that all tokens share. Otherwise the types and values that follow the token's address. */
  constructorArgs: { types: string[]; values: unknown[] } | null;
  /** Set for a stateful rule: each generation is a contract of its own. */
  generation: number | null;
}

export interface PlannedConditions {
  facts: FactTest;
  calls: { module: PlannedContract; params: string }[];
}

export interface PlannedOption {
  conditions: PlannedConditions;
  /** Listed after the option's own contract. */
  outsideSbts: string[];
}

export interface PlannedRule {
  id: string;
  module: PlannedContract;
  tally: boolean;
  params: string;
  checkOn: number;
  hookOn: number;
  subject: number;
  whenSender: PlannedConditions;
  whenReceiver: PlannedConditions;
  exempt: bigint[];
}

export interface PolicyPlan {
  /** Of all the rest, which holds no option's name, no list's name and no investor's ref. */
  hash: string;
  checkSpender: boolean;
  options: PlannedOption[];
  rules: PlannedRule[];
}
