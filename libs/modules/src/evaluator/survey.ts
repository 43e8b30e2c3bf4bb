// Every check runs this, so it loops plainly, and makes no objects for a ceiling that the amount is within.

import type { Limit, RuleMove } from '../definition';
import type { Policy, Rule } from '../policy/policy';
import type { Move, Party, TokenState } from '../state';
import { smaller } from '../values';
import { permits } from './amounts-allowed';
import { NO_POLICY, gatesOf } from './gates';
import { applies, isExempt, sceneOf, subjectOf } from './scene';

/** A limit, and the gate or the rule that set it. */
export interface Finding {
  code: string;
  limit: Limit;
  party: Party | undefined;
  rule: Rule | undefined;
}

/** All that bounds the amount of a move. */
export interface Survey {
  /** The lowest of the plain ceilings; null if there is none. */
  ceiling: bigint | null;
  /** The other limits, and the ceilings that the amount is above. */
  findings: Finding[];
  /** Those of them that refuse this amount. */
  refusing: Finding[];
  ruleMove: RuleMove | null;
}

export function survey(policy: Policy | null, state: TokenState, move: Move): Survey {
  const { amount } = move;
  const scene = policy || move.operation === 'burn' ? sceneOf(state, move) : null;
  const findings: Finding[] = [];
  for (const gate of scene ? gatesOf(policy, state, move, scene) : [NO_POLICY]) {
    findings.push({ code: gate.code, rule: undefined, limit: gate, party: gate.party });
  }

  const balance = scene?.sender?.balance ?? null;
  let ceiling = state.withoutBalances ? null : balance;
  const ruleMove = scene?.ruleMove ?? null;
  if (policy && ruleMove) {
    for (const rule of policy.rules) {
      if (!applies(rule, ruleMove)) continue;
      // Only a limit tells which party it is about, and so whether an exemption spares it.
      const most = rule.module.subject === 'each party' ? undefined : rule.check.ceiling?.(ruleMove);
      if (most !== undefined && amount <= most) ceiling = smaller(ceiling ?? most, most);
      else addFindings(findings, rule, ruleMove);
    }
  }

  const refusing: Finding[] = [];
  for (const finding of findings) {
    const isAsked = !finding.rule || (amount > 0n && amount <= (balance ?? amount));
    if (isAsked && !permits(finding.limit, amount)) refusing.push(finding);
  }
  return { ceiling, findings, refusing, ruleMove };
}

function addFindings(findings: Finding[], rule: Rule, move: RuleMove): void {
  for (const limit of rule.check.limits(move)) {
    const party = limit.party ?? subjectOf(rule, move);
    const spared =
      rule.module.subject === 'each party' &&
      (party === 'sender' || party === 'receiver') &&
      isExempt(rule, move[party]);
    if (!spared) findings.push({ code: rule.module.name, rule, limit, party });
  }
}
