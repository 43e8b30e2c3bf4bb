export const TIERS = ['low', 'medium', 'high', 'blocked'] as const;
export type Tier = (typeof TIERS)[number];

export const REASON_CODES = [
  'confirmed-match',
  'listed-wallet',
  'possible-match',
  'unknown',
  'pep',
  'adverse-media',
  'high-risk-country',
  'wallet-score',
] as const;

/** One thing that screening learnt. */
export interface Signal {
  code: (typeof REASON_CODES)[number];
  message: string;
  /** 0 for the applicant, and from 1 its beneficial owners. */
  party?: number;
  /** Of a wallet, from 0 to 100. */
  score?: number;
}

export interface TierReason extends Signal {
  /** What this reason asks for. */
  tier: Tier;
}

export function tierOfScore(score: number): Tier {
  if (score <= 50) return 'low';
  return score <= 75 ? 'medium' : 'high';
}

function tierOfSignal({ code, party, score }: Signal, all: readonly Signal[]): Tier {
  const alsoHas = (other: Signal['code']): boolean => all.some((each) => each.code === other && each.party === party);
  switch (code) {
    case 'confirmed-match':
    case 'listed-wallet':
      return 'blocked';
    case 'possible-match':
    case 'unknown':
      return 'high';
    case 'pep':
      return alsoHas('adverse-media') ? 'high' : 'medium';
    case 'adverse-media':
      return alsoHas('pep') ? 'high' : 'medium';
    case 'high-risk-country':
      return 'medium';
    case 'wallet-score':
      return tierOfScore(score ?? NaN);
  }
}

/** The worst signal decides. The reasons come worst first. */
export function assignTier(signals: readonly Signal[]): { tier: Tier; reasons: TierReason[] } {
  const reasons = signals
    .map((signal) => ({ ...signal, tier: tierOfSignal(signal, signals) }))
    .filter(({ tier }) => tier !== 'low')
    .sort((a, b) => TIERS.indexOf(b.tier) - TIERS.indexOf(a.tier));
  return { tier: reasons[0]?.tier ?? 'low', reasons };
}
