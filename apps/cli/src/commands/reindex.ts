import { Command } from 'commander';
import { readSettings } from '@gatehouse/domain/settings';
import type { ReindexOptions } from '@gatehouse/domain/worker';

export const reindexCommand = new Command('reindex')
  .description("have the worker rebuild a token's ledger in DATABASE_URL from the chain's logs")
  .option('--token <symbol>', 'the token')
  .option('--issuer <id>', "the token's issuer, where several have that symbol")
  .option('--network <name>', 'without --token: every ledger of the network, which also ends a halt after a deep reorg')
  .addHelpText('after', '\nExamples:\n  gatehouse reindex --token ACME\n  gatehouse reindex --network mainnet')
  .action(async (options: ReindexOptions) => {
    if (options.token === undefined && options.network === undefined) throw new Error('Give --token or --network.');
    const { databaseUrl } = readSettings(process.env);
    const { reindex } = await import('../reindex.js');
    await reindex(databaseUrl, options);
  });
