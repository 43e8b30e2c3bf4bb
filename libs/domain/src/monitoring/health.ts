import type { EntityManager } from 'typeorm';
import { DomainError } from '../common';
import { sql } from '../database';
import type { Settings } from '../settings';

export const NETWORK_STATES = ['ok', 'no-worker', 'halted', 'stalled'] as const;

/** A worker reports every few seconds, or once in each poll where that is slower. */
const SILENCE_MS = 30_000;
const POLLS_OF_SILENCE = 3;
const PATIENCE_MS = 3000;

export interface NetworkHealth {
  name: string;
  status: (typeof NETWORK_STATES)[number];
}

export interface Readiness {
  status: 'ok';
  /** A network in trouble delays its own operations, and is no reason to turn requests away. */
  networks: NetworkHealth[];
}

/** A probe or a scrape must get its answer even from a database that hangs. */
export function withinPatience<Result>(reading: Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    const message = `The database has not answered within ${PATIENCE_MS} ms.`;
    const timer = setTimeout(
      () => reject(new DomainError('unavailable', 'database-unavailable', message)),
      PATIENCE_MS,
    );
    void reading.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

export async function readNetworkHealth(manager: EntityManager, { networks }: Settings): Promise<NetworkHealth[]> {
  const rows = await sql<{ name: string; silentMs: number; halted: boolean; stalled: boolean }>(
    manager,
    `select name, extract(epoch from now() - seen_at)::float8 * 1000 as "silentMs",
       halted is not null as halted, trouble is not null as stalled from network`,
  );
  return networks.map(({ name, pollMs }) => {
    const row = rows.find((candidate) => candidate.name === name);
    if (row?.halted) return { name, status: 'halted' };
    if (!row || row.silentMs > SILENCE_MS + POLLS_OF_SILENCE * pollMs) return { name, status: 'no-worker' };
    return { name, status: row.stalled ? 'stalled' : 'ok' };
  });
}

async function requireUsableDatabase(manager: EntityManager): Promise<void> {
  const [row] = await sql<{ readOnly: boolean; applied: string[] }>(
    manager,
    `select current_setting('transaction_read_only')::boolean as "readOnly", array(select name::text from migration) as applied`,
  );
  if (row?.readOnly) throw new DomainError('unavailable', 'database-read-only', 'The database takes no writes.');
  const known = manager.connection.migrations.map(({ name }) => name ?? '');
  if (row?.applied.length !== known.length || !known.every((name) => row.applied.includes(name))) {
    throw new DomainError('unavailable', 'schema-mismatch', "The database's schema is not that of this version.");
  }
}

/** Throws unless the database answers, takes writes, and has this version's schema. */
export function readReadiness(manager: EntityManager, settings: Settings): Promise<Readiness> {
  return withinPatience(
    requireUsableDatabase(manager).then(async () => ({
      status: 'ok',
      networks: await readNetworkHealth(manager, settings),
    })),
  );
}
