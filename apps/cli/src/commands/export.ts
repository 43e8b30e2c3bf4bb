import { open, rename, rm, stat } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Argument, Option } from 'commander';
import { clientCommand, type ClientOptions, withClient } from '../client/command';
import { CommandFailed, Exit } from '../client/exit';
import type { Server } from '../client/server';
import { formatBytes, withProgress } from '../client/terminal';
import { describeError } from '../output';

const KINDS = ['investors', 'register', 'transfers', 'violations', 'audit'];

interface ExportOptions extends ClientOptions {
  format?: string;
  output?: string;
}

async function* download(
  server: Server,
  { body }: Response,
  onBytes: (count: number) => void,
): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      onBytes(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw server.lost(error as Error);
  }
}

/** A download that breaks off must not pass for a whole register, nor replace an earlier one. */
async function saveWhole(path: string, write: (file: Writable) => Promise<void>): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  const draft = existing && !existing.isFile() ? path : `${path}.${process.pid}.part`;
  const file = await open(draft, 'w', 0o600).catch((error: unknown) => {
    throw new CommandFailed(Exit.usage, `Cannot write ${path}: ${describeError(error)}`);
  });
  try {
    await write(file.createWriteStream());
    if (draft !== path) await rename(draft, path);
  } finally {
    if (draft !== path) await rm(draft, { force: true });
  }
}

function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== 'EPIPE') throw error;
}

export const exportCommand = clientCommand('export', [
  'gatehouse export investors > investors.csv',
  'gatehouse export register --token ACME --at 2030-12-31T23:59:59Z -o register.xlsx',
  'gatehouse export transfers --token ACME --from 2030-01-01 --until 2030-04-01 -o q1.csv',
])
  .description('export investors, a register, transfers, violations or the audit log as CSV or .xlsx')
  .addArgument(new Argument('<kind>', 'what to export').choices(KINDS))
  .option('-o, --output <file>', 'where to write it, instead of standard output')
  .addOption(new Option('--format <format>', 'by default as --output ends, or else csv').choices(['csv', 'xlsx']))
  .option('--token <symbol>', 'the token of a register, of transfers or of violations')
  .option('--at <time>', 'the register as of this time; a date is 00:00 UTC')
  .option('--from <time>', 'the first time to include')
  .option('--until <time>', 'the first time to leave out')
  .action(async (kind: string, options: ExportOptions) => {
    const {
      url,
      key,
      dataDir,
      json,
      output = '-',
      format = /\.xlsx$/i.test(output) ? 'xlsx' : 'csv',
      ...filter
    } = options;
    if (output === '-' && format === 'xlsx' && process.stdout.isTTY) {
      throw new CommandFailed(Exit.usage, 'A workbook cannot be shown on a terminal. Name a file with --output.');
    }
    await withClient({ url, key, dataDir, json, carriesData: output === '-' }, async (client) => {
      const { server } = client;
      const response = await server.send('GET', `/v1/exports/${kind}`, { query: { ...filter, format } });
      if (output === '-') {
        return pipeline(
          download(server, response, () => undefined),
          process.stdout,
          { end: false },
        ).catch(ignoreClosedPipe);
      }
      let bytes = 0;
      await withProgress(`Exporting ${kind}`, (say) => {
        const chunks = download(server, response, (count) =>
          say(`Exporting ${kind}, ${formatBytes((bytes += count))}`),
        );
        return saveWhole(output, (file) => pipeline(chunks, file));
      });
      client.show({ file: output, bytes }, () => `Wrote ${formatBytes(bytes)} to ${output}.`);
    });
  });
