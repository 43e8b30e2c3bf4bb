import type { Condition, Moment, RuleMove } from '../definition';
import { isNarrowed, type Policy, type Rule } from '../policy/policy';
import {
  type Approval,
  type CensusRow,
  type Move,
  type OutsideCall,
  type Party,
  type TokenState,
  type WalletState,
  callKey,
} from '../state';
import { earliest } from '../values';

/** The caller left out something that the policy needs. Guessing could let a move through, so it is a fault. */
export class MissingState extends Error {
  override readonly name = 'MissingState';
}

/** A move with its parties looked up. */
export interface Scene extends Record<Party, WalletState | null> {
  moment: Moment;
  /** Tokens pass from one investor to another, or are made or destroyed. */
  changesHands: boolean;
  /** Null where no rule is asked, whatever the amount. */
  ruleMove: RuleMove | null;
}

export function walletOf(state: TokenState, address: string | undefined): WalletState {
  const wallet = address === undefined ? undefined : state.wallets.get(address);
  if (!wallet) throw new MissingState(`The state lacks the wallet ${address}`);
  return wallet;
}

function lacksAnswer(call: OutsideCall): never {
  throw new MissingState(`The state lacks the answer of ${call.to} to ${call.data}`);
}

function lacksCensus(): never {
  throw new MissingState('The state lacks the census');
}

// Most checks have neither answers nor a census, and for those no function is made.
function answersFrom(answers: TokenState['answers']): Moment['answer'] {
  return (call) => answers.get(callKey(call)) ?? lacksAnswer(call);
}

function censusOf(rows: CensusRow[]): RuleMove['census'] {
  return () => rows;
}

export function momentOf({ answers }: Pick<TokenState, 'answers'>, at: number): Moment {
  return { at, answer: answers.size > 0 ? answersFrom(answers) : lacksAnswer };
}

function approvalOf({ approvals }: TokenState, { from, to }: Move): Approval | null {
  for (const approval of approvals) if (approval.from === from && approval.to === to) return approval;
  return null;
}

export function sceneOf(state: TokenState, move: Move): Scene {
  const { operation, amount } = move;
  const sender = operation === 'mint' ? null : walletOf(state, move.from);
  const receiver = operation === 'burn' ? null : walletOf(state, move.to);
  const spender = operation === 'transfer' && move.spender !== undefined ? walletOf(state, move.spender) : null;
  const moment = momentOf(state, move.at);
  const changesHands = sender?.investor !== receiver?.investor;
  let ruleMove: RuleMove | null = null;
  if (receiver && changesHands && (operation === 'transfer' || operation === 'mint')) {
    const approval = sender && approvalOf(state, move);
    const census = state.census ? censusOf(state.census) : lacksCensus;
    const { at, answer } = moment;
    ruleMove = {
      at,
      answer,
      operation,
      amount,
      sender,
      receiver,
      supply: state.supply,
      approval,
      census,
    };
  }
  return { sender, receiver, spender, moment, changesHands, ruleMove };
}

export function isEligible(policy: Policy, wallet: WalletState, moment: Moment): boolean {
  for (const { require } of policy.options) if (allHold(require, wallet, moment)) return true;
  return false;
}

function allHold(conditions: readonly Condition[], wallet: WalletState, moment: Moment): boolean {
  for (const { check } of conditions) if (check.test(wallet, moment) !== true) return false;
  return true;
}

export function isExempt(rule: Rule, wallet: WalletState | null): boolean {
  if (rule.exempt.length === 0) return false;
  const ref = wallet?.investor.ref ?? null;
  return ref !== null && rule.exempt.includes(ref);
}

/** The one party that a rule is about, if there is one. */
export function subjectOf({ module }: Rule, move: RuleMove): 'sender' | 'receiver' | undefined {
  if (module.subject === null) return undefined;
  if (!move.sender) return 'receiver';
  return module.subject === 'each party' ? undefined : module.subject;
}

export function matches(conditions: readonly Condition[], wallet: WalletState | null, moment: Moment): boolean {
  return conditions.every(({ check }) => wallet !== null && check.test(wallet, moment) !== false);
}

/** Whether a rule judges and counts this move. */
export function applies(rule: Rule, move: RuleMove): boolean {
  if (!rule.on.includes(move.operation)) return false;
  if (!isNarrowed(rule)) return true;
  const subject = subjectOf(rule, move);
  const exempt = subject ? isExempt(rule, move[subject]) : isExempt(rule, move.sender) && isExempt(rule, move.receiver);
  return !exempt && matches(rule.when.sender, move.sender, move) && matches(rule.when.receiver, move.receiver, move);
}

export function nextChange(conditions: readonly Condition[], wallet: WalletState | null, at: number): number | null {
  return wallet && earliest(conditions.map(({ check }) => check.changesAt?.(wallet, at) ?? null));
}

/** When the clock may next change whether a rule applies. */
export function nextChangeOfScope({ when }: Rule, { sender, receiver, at }: RuleMove): number | null {
  return earliest([nextChange(when.sender, sender, at), nextChange(when.receiver, receiver, at)]);
}
