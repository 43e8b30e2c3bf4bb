import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { Argument, Option } from 'commander';
import {
  clientCommand,
  type ClientOptions,
  parseSeconds,
  type Proposed,
  requireConfirmed,
  withClient,
} from '../client/command';
import { CommandFailed, Exit } from '../client/exit';
import type { Operation } from '../client/server';
import { formatBytes, printable, table, withFlags, withProgress } from '../client/terminal';
import { describeError } from '../output';

const KINDS = ['investors', 'mints', 'lockups', 'holder-dates', 'allowlists', 'claims', 'approvals', 'policies'];

interface ImportOptions extends ClientOptions {
  wait?: boolean;
  timeout: number;
}

interface Imported {
  created: number;
  updated: number;
  unchanged: number;
  warnings: object[];
  changes?: { row: number; action: string; subject: string; fields: Record<string, { from: unknown; to: unknown }> }[];
  policyVersion?: number;
  operation?: Operation;
}

async function formOf(path: string): Promise<{ form: FormData; size: number }> {
  const bytes = await (path === '-' ? buffer(process.stdin) : readFile(path)).catch((error: unknown) => {
    throw new CommandFailed(Exit.usage, `Cannot read ${path}: ${describeError(error)}`);
  });
  const form = new FormData();
  // The name goes along: it is all that tells some of Polymath's files apart.
  form.set('file', new Blob([bytes]), basename(path));
  return { form, size: bytes.length };
}

function describeFields(fields: Record<string, { from: unknown; to: unknown }>): string {
  return Object.entries(fields)
    .map(([name, { from, to }]) => `${name} ${from === null ? '' : `${printable(from)} → `}${printable(to)}`)
    .join(', ');
}

function describe({ created, updated, unchanged, warnings, changes, policyVersion, operation }: Imported): string {
  const rows = (changes ?? []).map((change) => ({ ...change, values: describeFields(change.fields) }));
  const counts = `${created} created, ${updated} updated, ${unchanged} unchanged.`;
  const outcome = [
    changes ? `A dry run, so nothing was changed. It would be: ${counts}` : counts,
    changes && rows.length < created + updated && `The first ${rows.length} changes are shown.`,
    policyVersion && !changes && `The draft is policy version ${policyVersion}.`,
    operation && `Operation ${operation.id} is ${operation.status}.`,
  ];
  return [
    rows.length > 0 && table(['row', 'action', 'subject', 'values'], rows),
    warnings.length > 0 && `Warnings:\n${withFlags(table(['row', 'column', 'message'], warnings))}`,
    outcome.filter(Boolean).join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export const importCommand = clientCommand('import', [
  'gatehouse import investors register.xlsx --dry-run',
  'gatehouse import investors register.csv --date-order dmy',
  'gatehouse import mints mints.csv --token ACME --wait',
  'gatehouse import investors whitelist_data.csv --format polymath --token ACME',
])
  .description('import a CSV, TSV or .xlsx file: all of it, or nothing')
  .addArgument(new Argument('<kind>', 'what the file holds').choices(KINDS))
  .argument('<file>', 'the file, or - for standard input')
  .option('--token <symbol>', 'the token that the file is about')
  .option('--dry-run', 'show what would change, and change nothing')
  .option('--wait', 'wait until the changes are on chain')
  .option('--timeout <seconds>', 'how long --wait waits', parseSeconds, 600)
  .option('--force', 'import a file of mints that was imported before')
  .option('--list <name>', 'the allowlist, for rows that name none')
  .addOption(new Option('--date-order <order>', 'settles a date such as 01/02/2030').choices(['dmy', 'mdy', 'ymd']))
  .addOption(new Option('--decimal-mark <mark>', 'settles an amount such as 1,000').choices(['point', 'comma']))
  .option('--encoding <name>', 'the code page of a text file, such as windows-1251')
  .option('--sheet <name>', 'the sheet of a workbook')
  .addOption(new Option('--format <format>', "polymath reads Polymath's own files").choices(['plain', 'polymath']))
  .option('--layout <name>', "which of Polymath's files it is, where its name does not say")
  .option('--percent <number>', "the cap that Polymath's percentage exemptions are from")
  .action(async (kind: string, path: string, options: ImportOptions) => {
    const { url, key, dataDir, json, wait, timeout, ...query } = options;
    const { form, size } = await formOf(path);
    await withClient({ url, key, dataDir, json }, async (client) => {
      const result = await withProgress(`Importing ${basename(path)}, ${formatBytes(size)}`, () =>
        client.server.json<Imported | Proposed>('POST', `/v1/imports/${kind}`, { query, body: form }),
      );
      if ('proposal' in result) return client.awaitApproval(result);
      try {
        if (wait && result.operation) result.operation = await client.follow(result.operation, timeout);
      } finally {
        // The import is stored even if the wait breaks off, and nobody should send it again.
        client.show(result, () => describe(result));
      }
      if (wait && result.operation) requireConfirmed(result.operation);
    });
  });
