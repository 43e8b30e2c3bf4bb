import type { ClientBase } from 'pg';
import { DataSource, type DataSourceOptions, DefaultNamingStrategy, MigrationExecutor } from 'typeorm';
import { messageOf } from '../common';
import { SettingsError } from '../settings';
import { MIGRATIONS } from './migrations';

class SnakeCaseColumns extends DefaultNamingStrategy {
  override columnName(property: string, custom: string | undefined): string {
    return custom ?? property.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }
}

/**
 * Foreign keys and prepared statements keep their plans. One that scans a table while it is small would go on scanning
 * it through an import of 100,000 rows, once for each row. Every query here has an index to use, and is too short for
 * compiling it to pay.
 */
export const SESSION_SETTINGS = 'set enable_seqscan = off; set jit = off';

export const CONNECT_TIMEOUT_MS = 10_000;

export function dataSourceOptions(databaseUrl: string): DataSourceOptions {
  return {
    type: 'postgres',
    url: databaseUrl,
    applicationName: 'gatehouse',
    connectTimeoutMS: CONNECT_TIMEOUT_MS,
    poolSize: 20,
    installExtensions: false,
    // A connection that dies while idle is replaced on the next query; unhandled, its error would end the process.
    poolErrorHandler: (): void => undefined,
    extra: { onConnect: (client: ClientBase) => client.query(SESSION_SETTINGS) },
    namingStrategy: new SnakeCaseColumns(),
    migrations: MIGRATIONS,
    migrationsTableName: 'migration',
  };
}

export async function connect(options: DataSourceOptions): Promise<DataSource> {
  try {
    return await new DataSource(options).initialize();
  } catch (error) {
    const cause = error instanceof AggregateError ? (error.errors[0] as unknown) : error;
    throw new SettingsError([`DATABASE_URL does not lead to a usable database: ${messageOf(cause)}.`]);
  }
}

/** Applies the pending migrations in one transaction, and returns their names. Safe to run twice at once. */
export async function migrate(databaseUrl: string): Promise<string[]> {
  const dataSource = await connect(dataSourceOptions(databaseUrl));
  try {
    const runner = dataSource.createQueryRunner();
    await runner.query(`select pg_advisory_lock(hashtextextended('gatehouse.migrate', 0))`);
    const applied = await new MigrationExecutor(dataSource, runner).executePendingMigrations();
    return applied.map(({ name }) => name);
  } finally {
    await dataSource.destroy();
  }
}

/** Connects, and refuses a database whose schema is not exactly the one that this version was written for. */
export async function connectMigrated(options: DataSourceOptions): Promise<DataSource> {
  const dataSource = await connect(options);
  const fault = await schemaFault(dataSource);
  if (fault === undefined) return dataSource;
  await dataSource.destroy();
  throw new SettingsError([`DATABASE_URL leads to a database that ${fault}.`]);
}

async function schemaFault(dataSource: DataSource): Promise<string | undefined> {
  const applied = (await new MigrationExecutor(dataSource).getExecutedMigrations()).map(({ name }) => name);
  const known = dataSource.migrations.map(({ name }) => name ?? '');
  if (applied.some((name) => !known.includes(name))) return 'a newer version of Gatehouse has migrated';
  return applied.length < known.length ? 'is not up to date: run `gatehouse migrate`' : undefined;
}
