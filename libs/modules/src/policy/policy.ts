import type { Condition, Format, RegulatoryModule, RuleCheck, RuleOperation } from '../definition';

export const POLICY_LIMITS = {
  options: 8,
  conditionsPerOption: 8,
  rules: 24,
  conditionsPerSide: 4,
  conditionsPerGroup: 4,
  exempt: 64,
} as const;

export interface EligibilityOption {
  name: string;
  require: readonly Condition[];
}

export interface Rule {
  id: string;
  module: RegulatoryModule;
  params: unknown;
  /** The operations that it sees, the module's `alwaysOn` included. */
  on: readonly RuleOperation[];
  when: { sender: readonly Condition[]; receiver: readonly Condition[] };
  /** Refs of investors. */
  exempt: readonly string[];
  check: RuleCheck;
}

/** A valid policy, prepared for one token's decimals. It never changes, so it can be cached by version. */
export interface Policy {
  options: readonly EligibilityOption[];
  rules: readonly Rule[];
  checkSpender: boolean;
  format: Format;
}

/** Whether a `when` or an `exempt` keeps the rule from some moves. */
export function isNarrowed({ when, exempt }: Rule): boolean {
  return when.sender.length + when.receiver.length + exempt.length > 0;
}
