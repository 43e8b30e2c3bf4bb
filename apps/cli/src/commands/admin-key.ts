import { Command } from 'commander';
import { readSettings } from '@gatehouse/domain/settings';
import { print } from '../output';

export const adminKeyCommand = new Command('admin-key')
  .description("create a key of the platform's administrator in DATABASE_URL, and print it once")
  .option('--name <name>', 'what the audit trail calls the key', 'administrator')
  .action(async ({ name }: { name: string }) => {
    const { databaseUrl } = readSettings(process.env);
    const { createAdminKey } = await import('../database.js');
    print(await createAdminKey(databaseUrl, name));
  });
