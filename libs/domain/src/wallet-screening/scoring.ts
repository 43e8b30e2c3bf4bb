import type { VendorName } from '@gatehouse/providers';
import type { ScreeningOutcome } from '../lists';
import type { VendorFailure } from '../vendors';

export const RISK_LEVELS = ['low', 'medium', 'high', 'critical', 'unknown'] as const;
export const OPINION_STATUSES = ['scored', 'unseen', 'failed'] as const;

export type RiskLevel = (typeof RISK_LEVELS)[number];

const LISTED_SCORE = 100;

/** What one vendor says. */
export interface Opinion {
  name: VendorName<'wallets'>;
  /** `unseen`: it works, and finds no history on chain. */
  status: (typeof OPINION_STATUSES)[number];
  weight: number;
  score: number | null;
  /** Also where it has no score now, if that was its last word. */
  sanctioned: boolean;
  native: string | null;
  categories: string[];
  cached: boolean;
  checkedAt: Date | null;
  error: VendorFailure | null;
}

export interface Verdict {
  outcome: ScreeningOutcome;
  score: number | null;
  level: RiskLevel;
  /** On one of the lists, or sanctioned according to a vendor. */
  listed: boolean;
  /** A vendor that should have a say had none. */
  degraded: boolean;
}

export function levelOf(score: number | null): RiskLevel {
  if (score === null) return 'unknown';
  if (score <= 25) return 'low';
  if (score <= 50) return 'medium';
  return score <= 75 ? 'high' : 'critical';
}

/** Over the vendors that gave a score, to two decimals, so that the level is that of the number shown. */
function weightedScore(opinions: Opinion[]): number | null {
  const scored = opinions.filter(({ score }) => score !== null);
  if (scored.length === 0) return null;
  const weights = scored.reduce((sum, { weight }) => sum + weight, 0);
  const total = scored.reduce((sum, { weight, score }) => sum + weight * (score ?? 0), 0);
  return Math.round((100 * total) / weights) / 100;
}

/** `lists` is what the lists say, or `none` where no list serves the issuer. */
export function verdictOf(lists: ScreeningOutcome | 'none', opinions: Opinion[]): Verdict {
  const degraded = opinions.some(({ status }) => status === 'failed');
  const listed = lists === 'hit' || opinions.some(({ sanctioned }) => sanctioned);
  // The lists stand in for vendors that have nothing to say, and not for ones that could not be asked.
  const fallback = lists === 'clear' && !degraded ? 0 : null;
  const score = listed ? LISTED_SCORE : (weightedScore(opinions) ?? fallback);
  const level = levelOf(score);
  if (level === 'high' || level === 'critical') return { outcome: 'hit', score, level, listed, degraded };
  return { outcome: score === null || lists === 'unknown' ? 'unknown' : 'clear', score, level, listed, degraded };
}
