import { execFileSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { processIdentity } from '../../apps/cli/src/sandbox/process-identity';
import { type Variables, spawnGatehouse } from '../support/gatehouse';
import { removeDirectory, scratchDirectory } from '../support/scratch';

export const isRunning = (pid: number) => processIdentity(pid) !== undefined;

/** The supervisor and the children that a data directory has on record. */
export function recordedPids(dir: string): number[] {
  return readdirSync(join(dir, 'run')).map((name) => Number(name.split('-')[1]));
}

export function pidOf(program: string, dir: string): number {
  const command = (pid: number) => execFileSync('ps', ['-o', 'args=', '-p', String(pid)], { encoding: 'utf8' });
  return recordedPids(dir).find((pid) => command(pid).includes(`/bin/${program} `))!;
}

/** Runs a command to its end. */
export async function runGatehouse(args: string[], env?: Variables) {
  const cwd = scratchDirectory();
  const logFile = join(cwd, 'output.log');
  const ending = await spawnGatehouse(args, { logFile, env, cwd }).exited;
  const output = readFileSync(logFile, 'utf8');
  removeDirectory(cwd);
  return { ending, output };
}
