import { ALLOWED_RANGES_VARIABLE } from '@gatehouse/providers';
import { parseCIDR } from 'ipaddr.js';
import type { Environment } from './environment';
import { networkVariable } from './network-settings';

export const SECRET_KEY_VARIABLE = 'GATEHOUSE_SECRET_KEY';

const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
/** The schedule that Standard Webhooks suggests. */
const RETRY_SECONDS = [5, 5 * MINUTE, 30 * MINUTE, 2 * HOUR, 5 * HOUR, 10 * HOUR, 14 * HOUR, 20 * HOUR, DAY];
const MOST_RETRIES = 20;
const GWEI = 1_000_000_000n;

export interface WebhookSettings {
  /** CIDR ranges that endpoints may be in although they are not public. */
  allowedRanges: string[];
  /** The gaps between a delivery's attempts. */
  retrySeconds: number[];
  timeoutMs: number;
}

export interface WatchSettings {
  /** The first encrypts, and any of them decrypts. Empty where none is set. */
  secretKeys: Buffer[];
  webhooks: WebhookSettings;
  /** How often the worker looks for expiries, violations and alerts. */
  watchEveryMs: number;
  /** How long before an expiry its warning comes; 0 turns warnings off. */
  expiryWarningDays: number;
  /** How long a trouble must last before issuers hear of it. */
  alertAfterMs: number;
  /** By network, the operator's balance in wei below which issuers are alerted. */
  lowBalances: Map<string, bigint>;
  /** Where the worker answers probes; without it, it listens nowhere. */
  workerPort?: number;
}

function isRange(text: string): boolean {
  try {
    return Boolean(parseCIDR(text));
  } catch {
    return false;
  }
}

function readWebhookSettings(environment: Environment): WebhookSettings {
  const allowedRanges = environment.list(ALLOWED_RANGES_VARIABLE);
  if (!allowedRanges.every(isRange)) {
    environment.fault(ALLOWED_RANGES_VARIABLE, 'must list CIDR ranges such as 10.1.0.0/16, separated by commas');
  }
  const gaps = environment.list('GATEHOUSE_WEBHOOK_RETRY_SECONDS');
  if (gaps.length > MOST_RETRIES || gaps.some((gap) => !/^\d+$/.test(gap) || Number(gap) > DAY)) {
    const message = `must list at most ${MOST_RETRIES} whole numbers from 0 to ${DAY}, separated by commas`;
    environment.fault('GATEHOUSE_WEBHOOK_RETRY_SECONDS', message);
  }
  return {
    allowedRanges,
    retrySeconds: gaps.length > 0 ? gaps.map(Number) : RETRY_SECONDS,
    timeoutMs: environment.integer('GATEHOUSE_WEBHOOK_TIMEOUT_MS', { min: 100, max: 60_000, fallback: 15_000 }),
  };
}

export function readWatchSettings(environment: Environment): WatchSettings {
  const keys = environment.list(SECRET_KEY_VARIABLE);
  if (!keys.every((key) => /^[0-9a-f]{64}$/i.test(key))) {
    environment.fault(SECRET_KEY_VARIABLE, 'must be 64 hexadecimal digits, or several such keys separated by commas');
  }
  const lowBalance = (network: string): bigint => {
    // A Safe's owners pay for its gas.
    const isSafe = environment.text(networkVariable(network, 'SAFE_ADDRESS')) !== undefined;
    const range = { min: 0, max: Number.MAX_SAFE_INTEGER, fallback: isSafe ? 0 : 50_000_000 };
    const gwei = environment.integer(networkVariable(network, 'LOW_BALANCE_GWEI'), range);
    return Number.isSafeInteger(gwei) ? BigInt(gwei) * GWEI : 0n;
  };
  return {
    secretKeys: keys.map((key) => Buffer.from(key, 'hex')),
    webhooks: readWebhookSettings(environment),
    watchEveryMs: environment.integer('GATEHOUSE_WATCH_EVERY_MS', { min: 100, max: 3_600_000, fallback: 30_000 }),
    expiryWarningDays: environment.integer('GATEHOUSE_EXPIRY_WARNING_DAYS', { min: 0, max: 366, fallback: 30 }),
    alertAfterMs: environment.integer('GATEHOUSE_ALERT_AFTER_MS', { min: 0, max: 86_400_000, fallback: 60_000 }),
    lowBalances: new Map(environment.list('GATEHOUSE_NETWORKS').map((network) => [network, lowBalance(network)])),
    workerPort:
      environment.text('GATEHOUSE_WORKER_PORT') === undefined
        ? undefined
        : environment.integer('GATEHOUSE_WORKER_PORT', { min: 0, max: 65_535 }),
  };
}
