import { type AccessSettings, readAccess } from './access-settings';
import { Environment, type Variables } from './environment';
import { type ListSettings, readListSettings } from './list-settings';
import { type NetworkSettings, readNetworks } from './network-settings';
import { readVendorSettings, type VendorSettings } from './vendor-settings';
import { readWatchSettings, type WatchSettings } from './watch-settings';

/** Injection token of the process's settings. */
export const SETTINGS = Symbol('SETTINGS');

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

export interface Settings extends AccessSettings, WatchSettings {
  databaseUrl: string;
  host: string;
  port: number;
  logLevel: (typeof LOG_LEVELS)[number];
  /** Requests a minute for one key; 0 lifts the limit. */
  rateLimit: number;
  /** Packages that add modules. */
  modulePackages: string[];
  /** How often new audit entries and policies are anchored; with 0, only on request. */
  anchorEveryMs: number;
  lists: ListSettings;
  /** How long a ticker stays reserved without its token. */
  tickerReservationDays: number;
  networks: NetworkSettings[];
  vendors: VendorSettings;
}

/** @throws SettingsError that names every bad setting. */
export function readSettings(variables: Variables): Settings {
  const environment = new Environment(variables);
  const databaseUrl = environment.text('DATABASE_URL') ?? '';
  if (!/^postgres(ql)?:\/\//.test(databaseUrl)) {
    environment.fault('DATABASE_URL', 'must be a URL such as postgres://user:password@host:5432/gatehouse');
  }
  const settings: Settings = {
    databaseUrl,
    ...readWatchSettings(environment),
    host: environment.text('GATEHOUSE_HOST') ?? '127.0.0.1',
    port: environment.integer('GATEHOUSE_PORT', { min: 0, max: 65_535, fallback: 3000 }),
    logLevel: environment.choice('GATEHOUSE_LOG_LEVEL', LOG_LEVELS, 'info'),
    rateLimit: environment.integer('GATEHOUSE_RATE_LIMIT', { min: 0, max: 100_000_000, fallback: 6000 }),
    ...readAccess(environment),
    modulePackages: environment.list('GATEHOUSE_MODULES'),
    anchorEveryMs: environment.integer('GATEHOUSE_ANCHOR_EVERY_MS', {
      min: 0,
      max: 2_592_000_000,
      fallback: 3_600_000,
    }),
    lists: readListSettings(environment),
    tickerReservationDays: environment.integer('GATEHOUSE_TICKER_RESERVATION_DAYS', { min: 1, max: 366, fallback: 7 }),
    networks: readNetworks(environment),
    vendors: readVendorSettings(environment),
  };
  environment.throwIfFaulty();
  return settings;
}
