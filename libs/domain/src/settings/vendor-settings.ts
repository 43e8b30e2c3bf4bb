import type { CallPolicy } from '@gatehouse/providers';
import type { Environment } from './environment';

export interface VendorSettings {
  /** The addresses that vendors may have are those that webhooks may. */
  calls: Omit<CallPolicy, 'allowedRanges'>;
  /** How long a vendor's answer about a wallet or a transaction is used again. */
  cacheSeconds: number;
}

export function readVendorSettings(environment: Environment): VendorSettings {
  const read = (ending: string, min: number, max: number, fallback: number): number =>
    environment.integer(`GATEHOUSE_VENDOR_${ending}`, { min, max, fallback });
  const timeoutMs = read('TIMEOUT_MS', 100, 60_000, 10_000);
  return {
    calls: {
      timeoutMs,
      longestWaitMs: timeoutMs,
      attempts: read('ATTEMPTS', 1, 10, 3),
      backoffMs: read('BACKOFF_MS', 1, 10_000, 250),
      breakerFailures: read('BREAKER_FAILURES', 1, 1000, 5),
      breakerOpenMs: read('BREAKER_OPEN_MS', 100, 3_600_000, 30_000),
    },
    cacheSeconds: read('CACHE_SECONDS', 0, 604_800, 3600),
  };
}
