import { spawnSync } from 'node:child_process';
import { tmpdir } from 'node:os';

const NOBODY = 65534;

/** PostgreSQL refuses to run as root, so root runs it as `nobody`, which needs no change to the host. */
export const postgresUser = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : undefined;

/** Whether the user that runs PostgreSQL may enter this directory or run this file, through all its parents. */
export function postgresCanReach(path: string): boolean {
  if (!postgresUser) return true;
  return spawnSync('/bin/sh', ['-c', 'test -x "$0"', path], { ...postgresUser, cwd: '/' }).status === 0;
}

/** A directory within that user's reach; /var/tmp comes first because it survives a reboot. */
export function reachableDirectory(): string {
  const candidates = ['/var/tmp', tmpdir(), '/tmp'];
  const isWritable = (path: string): boolean => spawnSync('/bin/sh', ['-c', 'test -w "$0"', path]).status === 0;
  const found = candidates.find((path) => isWritable(path) && postgresCanReach(path));
  if (!found) throw new Error(`PostgreSQL needs one of ${candidates.join(', ')} to be writable and open to all users`);
  return found;
}
