import type { Environment } from './environment';

export const LONGEST_LIST_AGE_HOURS = 87_600;

export interface ListSettings {
  /** How long after its last load a list is stale, unless it has an age of its own. */
  maxAgeHours: number;
  /** How much of a list one load may take away. */
  maxShrinkPercent: number;
  /** The most wallets of one version that are blocked although the issuer has never met them. */
  blockAhead: number;
  /** For all files of one refresh. */
  downloadTimeoutMs: number;
}

export function readListSettings(environment: Environment): ListSettings {
  const read = (name: string, min: number, max: number, fallback: number): number =>
    environment.integer(name, { min, max, fallback });
  return {
    maxAgeHours: read('GATEHOUSE_LIST_MAX_AGE_HOURS', 1, LONGEST_LIST_AGE_HOURS, 168),
    maxShrinkPercent: read('GATEHOUSE_LIST_MAX_SHRINK_PERCENT', 0, 100, 20),
    blockAhead: read('GATEHOUSE_LIST_BLOCK_AHEAD', 0, 100_000, 1000),
    downloadTimeoutMs: read('GATEHOUSE_LIST_DOWNLOAD_TIMEOUT_MS', 100, 3_600_000, 300_000),
  };
}
