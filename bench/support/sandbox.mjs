import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { ApiClient } from '../../dist/apps/cli/src/api-client.js';
import { SAMPLE_ALLOWED_TRANSFER } from '../../dist/libs/domain/src/sample/index.js';

export const GATEHOUSE = fileURLToPath(new URL('../../dist/apps/cli/src/main.js', import.meta.url));

/** Runs `use` with a directory that PostgreSQL can enter even under root, and removes it afterwards. */
export async function inScratchDirectory(use) {
  const dir = mkdtempSync(join(tmpdir(), 'gatehouse-bench-'));
  chmodSync(dir, 0o755);
  try {
    return await use(dir);
  } finally {
    // Under a closed home directory the database is kept elsewhere, and linked.
    for (const path of [join(dir, 'postgres'), dir])
      if (existsSync(path)) rmSync(realpathSync(path), { recursive: true });
  }
}

/** Runs `measure` against a new `gatehouse dev` with its sample. It gets dev.json's members, and a `client`. */
export function withSandbox(measure, { env = {}, flags = [] } = {}) {
  return inScratchDirectory(async (dir) => {
    const dev = spawn(process.execPath, [GATEHOUSE, 'dev', '--data-dir', dir, '--port=0', '--rpc-port=0', ...flags], {
      env: { ...process.env, GATEHOUSE_RATE_LIMIT: '0', XDG_STATE_HOME: dir, ...env },
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    const ended = once(dev, 'exit');
    try {
      while (!existsSync(join(dir, 'dev.json'))) {
        if (dev.exitCode !== null || dev.signalCode !== null) throw new Error('gatehouse dev did not start.');
        await sleep(200);
      }
      const info = JSON.parse(readFileSync(join(dir, 'dev.json'), 'utf8'));
      return await measure({ ...info, client: new ApiClient(info.apiUrl, info.apiKey) });
    } finally {
      dev.kill();
      await ended;
    }
  });
}

/** Asks the sample for a check ten times a second, and gives the milliseconds that each took. */
export async function checksWhile(client, isRunning) {
  const waits = [];
  while (isRunning()) {
    const asked = performance.now();
    await client.api('POST', '/v1/tokens/ACME/checks', SAMPLE_ALLOWED_TRANSFER);
    waits.push(performance.now() - asked);
    await sleep(100);
  }
  return waits;
}
