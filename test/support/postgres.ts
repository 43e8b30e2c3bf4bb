import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { Pool } from 'pg';
import { startPostgres } from '../../apps/cli/src/sandbox/postgres';
import { removeDirectory, scratchDirectory } from './scratch';

export type TestDatabase = Awaited<ReturnType<typeof startEmptyDatabase>>;

/** Runs statements against a database, and gives their rows. */
export function sqlClient(url: string) {
  const pool = new Pool({ connectionString: url, max: 2, allowExitOnIdle: true });
  // Tests stop servers under idle connections; the next statement then opens a new one.
  pool.on('error', () => undefined);
  return {
    sql: async (text: string, values?: unknown[]) => (await pool.query(text, values)).rows,
    end: () => pool.end(),
  };
}

/** A PostgreSQL server of the caller's own, with a database that has no tables. */
export async function startEmptyDatabase() {
  const dir = scratchDirectory();
  const { url, child } = await startPostgres({
    dir: join(dir, 'postgres'),
    password: randomBytes(16).toString('hex'),
    logFile: join(dir, 'postgres.log'),
  });
  const { sql, end } = sqlClient(url);
  return {
    url,
    sql,
    async stop() {
      await end();
      await child.stop();
      removeDirectory(dir);
    },
  };
}
