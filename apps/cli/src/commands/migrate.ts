import { Command } from 'commander';
import { readSettings } from '@gatehouse/domain/settings';
import { print } from '../output';

export const migrateCommand = new Command('migrate')
  .description('bring the schema of DATABASE_URL up to date')
  .action(async () => {
    const { databaseUrl } = readSettings(process.env);
    const { migrate } = await import('../database.js');
    const applied = await migrate(databaseUrl);
    print(applied.length === 0 ? 'The database is up to date.' : applied.map((name) => `Applied ${name}`).join('\n'));
  });
