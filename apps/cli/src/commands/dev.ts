import { Command, InvalidArgumentError } from 'commander';
import type { DevOptions } from '../dev/run';

function parsePort(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('A port is 0 to 65535.');
  return Number(text);
}

function parseDirectory(text: string): string {
  if (text === '') throw new InvalidArgumentError('It is empty.');
  return text;
}

export const devCommand = new Command('dev')
  .description('run a database, a chain, the API and the worker on this machine')
  .option(
    '--data-dir <dir>',
    'where the database, the chain, the keys and the logs are kept',
    parseDirectory,
    '.gatehouse',
  )
  .option('--port <number>', 'port of the API; 0 takes a free one', parsePort, 3000)
  .option('--rpc-port <number>', 'port of the chain; 0 takes a free one', parsePort, 8545)
  .option('--no-sample', 'start without the sample token, investors and policy')
  .action(async (options: DevOptions) => {
    const { runDev } = await import('../dev/run.js');
    await runDev(options);
  });
