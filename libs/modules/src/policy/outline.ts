// A policy in the terms that a diff compares: what its author wrote, beside what that means.

import type { Condition } from '../definition';
import { ConditionGroup } from './group';
import type { Policy, Rule } from './policy';

/** A valid policy as it was written. `policy` is null if one of its modules has gone, and then only the text counts. */
export interface PolicySource {
  body: object;
  policy: Policy | null;
}

export interface WrittenEntry {
  module: string;
  params?: Record<string, unknown>;
}

export interface WrittenRule extends WrittenEntry {
  id?: string;
  on?: string[];
  when?: { sender?: WrittenEntry[]; receiver?: WrittenEntry[] };
  exempt?: string[];
}

interface WrittenPolicy {
  eligibility?: { name?: string; require: WrittenEntry[] }[];
  rules?: WrittenRule[];
  checkSpender?: boolean;
}

export interface Entry<Written extends WrittenEntry = WrittenEntry> {
  written: Written;
  /** The parsed parameters. */
  meant: unknown;
}

export interface OptionOutline {
  name: string;
  conditions: Entry[];
}

export interface RuleOutline extends Entry<WrittenRule> {
  id: string;
  on: readonly string[] | undefined;
  when: Record<'sender' | 'receiver', Entry[]>;
  /** Present on a rule that keeps state, which carries over while this stays the same. */
  stateKey: string | undefined;
}

export interface Outline {
  options: OptionOutline[];
  rules: RuleOutline[];
  checkSpender: boolean;
}

function entries(written: WrittenEntry[] = [], parsed: readonly Condition[] = []): Entry[] {
  return written.map((entry, index) => ({ written: entry, meant: parsed[index]?.params }));
}

function ruleOutline(written: WrittenRule, rule: Rule | undefined): RuleOutline {
  return {
    written,
    meant: rule?.params,
    id: written.id ?? written.module,
    on: rule?.on,
    when: {
      sender: entries(written.when?.sender, rule?.when.sender),
      receiver: entries(written.when?.receiver, rule?.when.receiver),
    },
    stateKey: rule?.module.stateKey?.(rule.params),
  };
}

export function outlineOf({ body, policy }: PolicySource): Outline {
  const { eligibility = [], rules = [], checkSpender = false } = body as WrittenPolicy;
  return {
    options: eligibility.map(({ name, require }, index) => ({
      name: name ?? `option ${index + 1}`,
      conditions: entries(require, policy?.options[index]?.require),
    })),
    rules: rules.map((rule, index) => ruleOutline(rule, policy?.rules[index])),
    checkSpender,
  };
}

/** Equal values give equal text. It is null for a value that cannot be seen through, such as a function. */
function fingerprint(value: unknown): string | null {
  const joined = (parts: (string | null)[], kind: string): string | null =>
    parts.includes(null) ? null : `${kind}(${parts.join()})`;
  if (typeof value === 'function') return null;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'undefined';
  if (Array.isArray(value)) return joined(value.map(fingerprint), 'list');
  if (value instanceof Set) return joined([...value].map(fingerprint).sort(), 'set');
  if (value instanceof ConditionGroup) {
    return fingerprint(new Set(value.conditions.map(({ module, params }) => [module.name, params])));
  }
  if (Object.getPrototypeOf(Object.getPrototypeOf(value) ?? value) !== null) return null;
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  return joined(members.map(fingerprint).sort(), 'object');
}

/** False also where it cannot be told. */
export function equalValues(a: unknown, b: unknown): boolean {
  const print = fingerprint(a);
  return print !== null && print === fingerprint(b);
}

export function sameEntry(a: Entry, b: Entry): boolean {
  if (a.written.module !== b.written.module) return false;
  return (
    equalValues(a.written.params ?? {}, b.written.params ?? {}) ||
    (a.meant !== undefined && equalValues(a.meant, b.meant))
  );
}
