import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** Position of the start time in /proc/PID/stat, counted from the state, which follows the program's name. */
const START_TIME_FIELD = 19;

/**
 * What tells a running process from every other that had or will have its pid: the moment it started.
 * Undefined when no such process runs; one that has ended but was not yet collected does not run.
 */
export function processIdentity(pid: number): string | undefined {
  if (process.platform === 'linux') return fromProc(pid);
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  const { status, stdout } = spawnSync('ps', ['-o', 'state=,lstart=', '-p', String(pid)], { encoding: 'utf8', env });
  if (status !== 0) return undefined;
  const [state = 'Z', ...started] = stdout.trim().split(/\s+/);
  return state.startsWith('Z') ? undefined : started.join('').replace(/\W/g, '');
}

function fromProc(pid: number): string | undefined {
  let stat: string;
  try {
    stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
  } catch {
    return undefined;
  }
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  if (fields[0] === 'Z') return undefined;
  const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').slice(0, 8);
  return `${boot}${fields[START_TIME_FIELD]}`;
}
