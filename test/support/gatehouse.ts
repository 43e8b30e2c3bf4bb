import { join } from 'node:path';
import { Child } from '../../apps/cli/src/sandbox/child';

export const ROOT = join(__dirname, '..', '..');
export const GATEHOUSE = join(ROOT, 'dist/apps/cli/src/main.js');

export type Variables = Record<string, string | undefined>;

/** The tests' environment without the developer's own settings, but for the choice of a PostgreSQL to test on. */
export function cleanEnvironment(variables: Variables = {}): Variables {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(GATEHOUSE_(?!POSTGRES$)|DATABASE_URL$)/.test(name),
  );
  return { ...Object.fromEntries(inherited), ...variables };
}

/** Runs the built command as a process that cannot outlive the tests. */
export function spawnGatehouse(args: string[], options: { logFile: string; env?: Variables; cwd?: string }): Child {
  const { logFile, env, cwd } = options;
  const program = { command: process.execPath, args: [GATEHOUSE, ...args] };
  return new Child({ name: `gatehouse ${args[0]}`, ...program, logFile, cwd, env: cleanEnvironment(env) });
}
