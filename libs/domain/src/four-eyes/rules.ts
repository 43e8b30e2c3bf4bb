import { parseAmount } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';

/** What an issuer may put under four eyes. */
export const GUARDED_ACTIONS = [
  'activation',
  'forced-transfer',
  'burn',
  'recovery',
  'unblock',
  'unpause',
  'mint',
  'distribution',
  'settlement',
  'offering',
  'senior-review',
  'deposit-batch',
] as const;
export type GuardedAction = (typeof GUARDED_ACTIONS)[number];

/** Limits hold for tokens of any decimals, so they are compared at the finest. */
export const LIMIT_DECIMALS = 18;
export const LONGEST_HOURS = 720;

export interface FourEyesRules {
  enabled: boolean;
  actions: GuardedAction[];
  /** In token units, for each token that has no amount of its own. */
  mintsAbove: string;
  mintsAboveByToken: { token: string; amount: string }[];
  /** Mints without approval add up over this span; 0 takes each request alone. */
  mintWindowHours: number;
  expireAfterHours: number;
  /** Keys can neither propose nor approve. */
  signedInOnly: boolean;
}

export const DEFAULT_RULES: FourEyesRules = {
  enabled: false,
  actions: [...GUARDED_ACTIONS],
  mintsAbove: '0',
  mintsAboveByToken: [],
  mintWindowHours: 24,
  expireAfterHours: 72,
  signedInOnly: false,
};

export async function readRules(manager: EntityManager, issuerId: string): Promise<FourEyesRules> {
  const [issuer] = await sql<{ rules: FourEyesRules | null }>(
    manager,
    'select four_eyes as rules from issuer where id = $1',
    [issuerId],
  );
  return { ...DEFAULT_RULES, ...issuer?.rules };
}

export function mintLimit({ mintsAbove, mintsAboveByToken }: FourEyesRules, symbol?: string): bigint {
  return parseAmount(mintsAboveByToken.find(({ token }) => token === symbol)?.amount ?? mintsAbove, LIMIT_DECIMALS);
}

function loosensMints(before: FourEyesRules, after: FourEyesRules): boolean {
  const symbols = [...before.mintsAboveByToken, ...after.mintsAboveByToken].map(({ token }) => token);
  return (
    after.mintWindowHours < before.mintWindowHours ||
    [undefined, ...symbols].some((symbol) => mintLimit(after, symbol) > mintLimit(before, symbol))
  );
}

/** Whether anything could pass under `after` that could not under `before`. */
export function weakens(before: FourEyesRules, after: FourEyesRules): boolean {
  if (!before.enabled) return false;
  return (
    !after.enabled ||
    before.actions.some((action) => !after.actions.includes(action)) ||
    (before.actions.includes('mint') && loosensMints(before, after)) ||
    after.expireAfterHours > before.expireAfterHours ||
    (before.signedInOnly && !after.signedInOnly)
  );
}
