import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { Command } from 'commander';
import {
  type Client,
  clientCommand,
  type ClientOptions,
  exitWithUsage,
  parseSeconds,
  type Proposed,
  requireConfirmed,
  withClient,
} from '../client/command';
import { CommandFailed, Exit } from '../client/exit';
import { type Operation, Refusal } from '../client/server';
import { printable, table, withProgress } from '../client/terminal';
import { describeError } from '../output';

interface LoadOptions extends ClientOptions {
  format: string;
  override?: string;
  wait?: boolean;
  timeout: number;
}

interface Loaded extends Record<'version' | 'entries' | 'wallets' | 'added' | 'changed' | 'removed', number> {
  warnings: string[];
  operation?: Operation;
}

interface Listed {
  stale: boolean;
  refreshFailure: { message: string } | null;
}

async function formOf(paths: string[]): Promise<FormData> {
  const form = new FormData();
  for (const path of paths) {
    const bytes = await readFile(path).catch((error: unknown) => {
      throw new CommandFailed(Exit.usage, `Cannot read ${path}: ${describeError(error)}`);
    });
    form.append('file', new Blob([bytes]), basename(path));
  }
  return form;
}

function describe({ version, entries, wallets, added, changed, removed, warnings, operation }: Loaded): string {
  const diff =
    added + changed + removed === 0 ? 'Nothing changed' : `${added} added, ${changed} changed, ${removed} removed`;
  return [
    ...warnings.map((warning) => `Warning: ${printable(warning)}`),
    `Version ${version} has ${entries} entries and ${wallets} wallets. ${diff}.`,
    ...(operation ? [`Operation ${operation.id}, which blocks the wallets, is ${operation.status}.`] : []),
  ].join('\n');
}

async function load(client: Client, name: string, form: FormData, { format, override }: LoadOptions): Promise<Loaded> {
  const path = `/v1/screening/lists/${encodeURIComponent(name)}`;
  const send = (): Promise<Loaded> =>
    withProgress(`Loading ${name}`, () => client.server.json('PUT', path, { query: { format }, body: form }));
  try {
    return await send();
  } catch (error) {
    const digest: unknown = error instanceof Refusal ? Reflect.get(error.problem, 'digest') : undefined;
    if (digest === undefined || override === undefined) throw error;
    const body = { digest, reason: override };
    const allowed = await client.server.json<object | Proposed>('POST', `${path}/overrides`, { body });
    return 'proposal' in allowed ? client.awaitApproval(allowed) : send();
  }
}

const loadCommand = clientCommand('load', [
  'gatehouse lists load ofac sdn.csv alt.csv add.csv sdn_comments.csv --format ofac-csv --wait',
  'gatehouse lists load un consolidated.xml --format un-xml',
  'gatehouse lists load watchlist watchlist.xlsx --format simple-csv --override "Yearly clean-up"',
])
  .description("load a list; with the administrator's key, for all issuers")
  .argument('<name>', 'a name of your own for the list')
  .argument('<files...>', "the list's files")
  .requiredOption('--format <format>', 'ofac-csv, ofac-xml, un-xml, us-csl, ftm or simple-csv')
  .option('--override <reason>', 'load it even if it has shrunk sharply; the reason is audited')
  .option('--wait', "wait until the blocks of an issuer's own list are on chain")
  .option('--timeout <seconds>', 'how long --wait waits', parseSeconds, 600)
  .action(async (name: string, paths: string[], options: LoadOptions) => {
    const form = await formOf(paths);
    await withClient(options, async (client) => {
      const result = await load(client, name, form, options);
      try {
        if (options.wait && result.operation) result.operation = await client.follow(result.operation, options.timeout);
      } finally {
        client.show(result, () => describe(result));
      }
      if (options.wait && result.operation) requireConfirmed(result.operation);
    });
  });

const showCommand = clientCommand('show', ['gatehouse lists show'])
  .description('show the lists that serve you, and whether they are fresh')
  .action((options: ClientOptions) =>
    withClient(options, async (client) => {
      const page = await client.server.json<{ items: Listed[] }>('GET', '/v1/screening/lists');
      const rows = page.items.map((list) => ({
        ...list,
        state: [list.stale ? 'stale' : 'fresh', list.refreshFailure?.message].filter(Boolean).join('; '),
      }));
      const columns = ['name', 'owner', 'version', 'entries', 'wallets', 'checkedAt', 'state'];
      client.show(page, () => (rows.length > 0 ? table(columns, rows) : 'No list is loaded.'));
    }),
  );

export const listsCommand = new Command('lists')
  .description('load and see sanctions lists')
  .exitOverride(exitWithUsage)
  .addCommand(loadCommand)
  .addCommand(showCommand);
