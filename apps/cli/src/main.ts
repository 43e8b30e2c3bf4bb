#!/usr/bin/env node
import { Command } from 'commander';
import { CommandFailed } from './client/exit';
import { adminKeyCommand } from './commands/admin-key';
import { apiCommand } from './commands/api';
import { checkCommand } from './commands/check';
import { auditCommand } from './commands/audit';
import { devCommand } from './commands/dev';
import { exportCommand } from './commands/export';
import { importCommand } from './commands/import';
import { listsCommand } from './commands/lists';
import { migrateCommand } from './commands/migrate';
import { policyCommand } from './commands/policy';
import { reindexCommand } from './commands/reindex';
import { statusCommand } from './commands/status';
import { workerCommand } from './commands/worker';
import { describeError, warn } from './output';

/** Each command imports what it runs only when it runs, so that no process loads another's half of the platform. */
const COMMANDS = [
  devCommand,
  migrateCommand,
  apiCommand,
  workerCommand,
  adminKeyCommand,
  reindexCommand,
  statusCommand,
  checkCommand,
  policyCommand,
  importCommand,
  exportCommand,
  listsCommand,
  auditCommand,
];

async function main(): Promise<number> {
  const { version, description } = module.require('../../../../package.json') as Record<string, string>;
  const program = new Command('gatehouse').description(description ?? '').version(version ?? '');
  for (const command of COMMANDS) program.addCommand(command);
  try {
    await program.parseAsync();
    return 0;
  } catch (error) {
    const message = describeError(error);
    if (message) warn(message);
    return error instanceof CommandFailed ? error.exitCode : 1;
  }
}

// Exits outright, once the output is written: a start that failed halfway may have left connections open.
void main().then((code) => process.stdout.write('', () => process.stderr.write('', () => process.exit(code))));
