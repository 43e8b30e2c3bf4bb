import { migrate } from '@gatehouse/domain/database';
import { type TestDatabase, startEmptyDatabase } from './postgres';

/** A PostgreSQL server of the caller's own, with every migration applied. */
export async function startDatabase(): Promise<TestDatabase> {
  const database = await startEmptyDatabase();
  try {
    await migrate(database.url);
  } catch (error) {
    await database.stop();
    throw error;
  }
  return database;
}
