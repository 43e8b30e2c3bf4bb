// The three ways in which a built-in condition is checked.

import type { ConditionCheck, GroupCheck, Truth } from '../definition';
import type { CallAnswer, Facts, OutsideCall } from '../state';

interface FactCheck {
  test(facts: Facts, at: number): Truth;
  why(facts: Facts, at: number): string;
  changesAt?(facts: Facts, at: number): number | null;
}

/** A condition on what the registry knows. It is unknown for a wallet of nobody. */
export function onFacts(check: FactCheck): ConditionCheck {
  return {
    test: ({ investor: { facts } }, { at }) => facts && check.test(facts, at),
    why: ({ investor: { facts } }, { at }) => (facts ? check.why(facts, at) : 'its wallet is linked to no investor'),
    changesAt: ({ investor: { facts } }, at) => (facts && check.changesAt?.(facts, at)) ?? null,
  };
}

/** A condition on facts that the clock never changes, which `among` can therefore take. */
export function onGroup(group: GroupCheck, why: (facts: Facts) => string): ConditionCheck {
  return { ...onFacts({ test: (facts) => group.has(facts), why }), group };
}

interface AnswerCheck {
  call(address: string): OutsideCall;
  read(answer: CallAnswer): Truth;
  /** Names the contract: "the SBT 0x…". */
  source: string;
  whyFalse: string;
}

/** A condition that another contract decides. */
export function onAnswer(check: AnswerCheck): ConditionCheck {
  const test: ConditionCheck['test'] = ({ address }, moment) => check.read(moment.answer(check.call(address)));
  return {
    test,
    why: (wallet, moment) => (test(wallet, moment) === null ? `${check.source} gave no usable answer` : check.whyFalse),
    calls: (address) => [check.call(address)],
  };
}
