import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { processIdentity } from '../sandbox/process-identity';
import type { DevInfo } from './data-directory';

/** Holds a file for each data directory that this user's `gatehouse dev` serves. */
function noticeBoard(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'gatehouse', 'running');
}

/** Lets the client commands find a data directory from anywhere. Without a writable home they need `--data-dir`. */
export function announce(dataDir: string): void {
  try {
    mkdirSync(noticeBoard(), { recursive: true, mode: 0o700 });
    const notice = join(noticeBoard(), createHash('sha256').update(dataDir).digest('hex').slice(0, 16));
    writeFileSync(notice, dataDir);
    process.once('exit', () => rmSync(notice, { force: true }));
  } catch {
    // The sandbox works all the same.
  }
}

/** What a data directory's sandbox has published, if it is running. */
export function runningIn(dataDir: string): DevInfo | undefined {
  try {
    const info = JSON.parse(readFileSync(join(dataDir, 'dev.json'), 'utf8')) as DevInfo;
    return Object.values(info.pids).some((pid) => processIdentity(pid) !== undefined) ? info : undefined;
  } catch {
    return undefined;
  }
}

/** Anyone may leave a directory in /tmp, and a register must not be sent to where it points. */
export function isOwn(dataDir: string): boolean {
  try {
    return process.getuid === undefined || statSync(join(dataDir, 'dev.json')).uid === process.getuid();
  } catch {
    return false;
  }
}

/** The data directories that were announced; one whose sandbox was killed may be among them. */
export function announced(): string[] {
  try {
    return readdirSync(noticeBoard()).map((name) => readFileSync(join(noticeBoard(), name), 'utf8'));
  } catch {
    return [];
  }
}
