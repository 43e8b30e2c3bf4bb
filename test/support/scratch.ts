import { chmodSync, existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A new empty directory that PostgreSQL can enter even when the tests run as root. */
export function scratchDirectory(): string {
  const dir = mkdtempSync(join(tmpdir(), 'gatehouse-test-'));
  chmodSync(dir, 0o755);
  return dir;
}

/** Removes a directory, and with it a database that had to be kept elsewhere. */
export function removeDirectory(dir: string): void {
  const database = join(dir, 'postgres');
  if (existsSync(database)) rmSync(realpathSync(database), { recursive: true, force: true });
  rmSync(dir, { recursive: true, force: true });
}
