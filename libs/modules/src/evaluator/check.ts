import type { Recurrence } from '../definition';
import type { Policy } from '../policy/policy';
import type { Move, Reason, TokenState, Verdict } from '../state';
import { AMOUNT_LIMIT, LATEST_TIME, earliest, smaller } from '../values';
import { isUnbounded, largestPermitted } from './amounts-allowed';
import { HOPS_PER_CHECK, firstGap } from './recurrences';
import { nextChangeOfScope } from './scene';
import { type Finding, type Survey, survey } from './survey';

/** Built-in modules need a few hundred at worst. The cap is for a module whose `until` creeps forward for ever. */
const MOST_LEAPS = 10_000;
const LARGEST_AMOUNT = AMOUNT_LIMIT - 1n;

function toReason({ code, rule, party, limit }: Finding): Reason {
  const message = limit.message();
  if (rule) return party ? { code, rule: rule.id, party, message } : { code, rule: rule.id, message };
  return party ? { code, party, message } : { code, message };
}

/** Every gate and rule that refuses a move. A burn and a forced transfer are judged by their gates alone. */
export function refusals(policy: Policy | null, state: TokenState, move: Move): Reason[] {
  return survey(policy, state, move).refusing.map(toReason);
}

/** Null for a move that passes. The reasons are put in words only if asked for, which must be before the state changes. */
export function refusalsOnDemand(policy: Policy | null, state: TokenState, move: Move): (() => Reason[]) | null {
  const { refusing } = survey(policy, state, move);
  return refusing.length > 0 ? (): Reason[] => refusing.map(toReason) : null;
}

/** The refusals of a move, with the most that could move now, and the time from which this move could. */
export function check(policy: Policy | null, state: TokenState, move: Move): Verdict {
  const now = survey(policy, state, move);
  const allowed = now.refusing.length === 0;
  return {
    allowed,
    reasons: now.refusing.map(toReason),
    maxAmount: maxAmountOf(now),
    allowedFrom: allowed ? null : allowedFrom(now, move.at, (at) => survey(policy, state, { ...move, at })),
  };
}

function maxAmountOf({ ceiling, findings }: Survey): bigint | null {
  const limits = findings.map(({ limit }) => limit);
  const largest = largestPermitted(limits, smaller(ceiling ?? LARGEST_AMOUNT, LARGEST_AMOUNT));
  // The limit on every token's supply is a fact of arithmetic, and no answer to "how much may I mint?".
  const unbounded =
    ceiling === null && findings.every(({ code, limit }) => code === 'supply-limit' || isUnbounded(limit));
  return unbounded && largest > 0n ? null : largest;
}

/** A recurring refusal that holds at least until its rule may stop applying. */
interface Cycle {
  recurrence: Recurrence;
  holdsUntil: number;
}

/**
 * Each refusal names a time before which it stands. Nothing passes before the latest of those, so the search leaps
 * there and judges again, since something else may have expired by then.
 */
function allowedFrom(first: Survey, from: number, surveyAt: (at: number) => Survey): number | null {
  const never = LATEST_TIME + 1;
  const budget = { hops: HOPS_PER_CHECK };
  let cycles: Cycle[] = [];
  let [at, { refusing, ruleMove }] = [from, first];
  for (let leaps = 0; leaps < MOST_LEAPS && refusing.length > 0; leaps += 1) {
    let next = at + 1;
    for (const { rule, limit } of refusing) {
      const scopeChange = rule && ruleMove ? nextChangeOfScope(rule, ruleMove) : null;
      next = Math.max(next, earliest([limit.until?.() ?? null, scopeChange]) ?? never);
      if (limit.recurs) cycles.push({ recurrence: limit.recurs, holdsUntil: scopeChange ?? never });
    }
    if (next >= never) return null;
    cycles = cycles.filter(({ holdsUntil }) => holdsUntil > next);
    const horizon = Math.min(never, ...cycles.map(({ holdsUntil }) => holdsUntil));
    const recurrences = cycles.map(({ recurrence }) => recurrence);
    at = firstGap(recurrences, next, horizon, budget) ?? horizon;
    if (at >= never || budget.hops < 0) return null;
    ({ refusing, ruleMove } = surveyAt(at));
  }
  return refusing.length === 0 ? at : null;
}
