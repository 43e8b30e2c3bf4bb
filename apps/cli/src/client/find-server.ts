import { dirname, join, resolve } from 'node:path';
import type { DevInfo } from '../dev/data-directory';
import { announced, isOwn, runningIn } from '../dev/running';
import { CommandFailed, Exit } from './exit';

export interface ServerOptions {
  url?: string;
  key?: string;
  dataDir?: string;
}

export interface ServerAddress {
  url: string;
  key: string;
}

const ELSEWHERE = 'For another server, pass --url and --key, or set GATEHOUSE_URL and GATEHOUSE_API_KEY.';

function nearestSandbox(): DevInfo | undefined {
  for (let dir = process.cwd(); ; dir = dirname(dir)) {
    const dataDir = join(dir, '.gatehouse');
    const info = isOwn(dataDir) ? runningIn(dataDir) : undefined;
    if (info || dirname(dir) === dir) return info;
  }
}

function onlySandbox(): DevInfo {
  const running = announced().filter((dataDir) => isOwn(dataDir) && runningIn(dataDir));
  if (running.length > 1) {
    throw new CommandFailed(
      Exit.usage,
      `Several sandboxes are running. Choose one with --data-dir: ${running.join(', ')}`,
    );
  }
  const info = running[0] && runningIn(running[0]);
  if (!info) throw new CommandFailed(Exit.unavailable, `No \`gatehouse dev\` is running. ${ELSEWHERE}`);
  return info;
}

function namedSandbox(dataDir: string): DevInfo {
  const info = runningIn(dataDir);
  if (!info) throw new CommandFailed(Exit.unavailable, `No \`gatehouse dev\` is running in ${resolve(dataDir)}.`);
  return info;
}

function checkedUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw new CommandFailed(Exit.usage, "The server's address must be a URL such as https://gatehouse.example.com.");
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

function checkedKey(key: string): string {
  if (/^[!-~]+$/.test(key.trim())) return key.trim();
  throw new CommandFailed(Exit.usage, 'The API key holds characters that no key has.');
}

/** Flags come before the environment, and that before a sandbox. A sandbox's key is sent to that sandbox only. */
export function findServer(options: ServerOptions): ServerAddress {
  const { dataDir } = options;
  const env = dataDir === undefined ? process.env : {};
  const url = options.url ?? (env.GATEHOUSE_URL || undefined);
  const key = options.key ?? (env.GATEHOUSE_API_KEY || undefined);
  if (url !== undefined) {
    if (key === undefined) throw new CommandFailed(Exit.usage, 'Pass the key with --key, or set GATEHOUSE_API_KEY.');
    return { url: checkedUrl(url), key: checkedKey(key) };
  }
  const sandbox = dataDir === undefined ? (nearestSandbox() ?? onlySandbox()) : namedSandbox(dataDir);
  return { url: sandbox.apiUrl, key: checkedKey(key ?? sandbox.apiKey) };
}
