import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { JsonRpcProvider } from 'ethers';
import { ApiClient } from '../../apps/cli/src/api-client';
import type { DevInfo } from '../../apps/cli/src/dev/data-directory';
import type { Child } from '../../apps/cli/src/sandbox/child';
import { rpc } from '../../apps/cli/src/sandbox/rpc';
import { connect, impersonate } from './chain';
import { Caller, type Json } from './client';
import { type Variables, spawnGatehouse } from './gatehouse';
import { sqlClient } from './postgres';
import { removeDirectory, scratchDirectory } from './scratch';

export interface SandboxOptions {
  dir?: string;
  env?: Variables;
  sample?: boolean;
}

/** A `gatehouse dev`, run from the built code and seen from outside. Its calls use the key of its own issuer. */
export class Sandbox extends Caller {
  readonly dir: string;
  process?: Child;
  private connections?: { provider: JsonRpcProvider; database: ReturnType<typeof sqlClient> };

  constructor(private readonly options: SandboxOptions = {}) {
    super();
    this.dir = options.dir ?? scratchDirectory();
  }

  /** One of the caller's own, for tests that move the clock, kill processes or need other settings. */
  static async start(options?: SandboxOptions): Promise<Sandbox> {
    const sandbox = new Sandbox(options);
    try {
      await sandbox.launch();
    } catch (error) {
      await sandbox.stop();
      throw error;
    }
    return sandbox;
  }

  /** Starts the supervisor without waiting for it. */
  spawn(): Child {
    rmSync(join(this.dir, 'dev.json'), { force: true });
    const flags = ['--data-dir', this.dir, '--port=0', '--rpc-port=0', ...(this.options.sample ? [] : ['--no-sample'])];
    const env = {
      GATEHOUSE_RATE_LIMIT: '0',
      GATEHOUSE_ANCHOR_EVERY_MS: '0',
      XDG_STATE_HOME: this.dir,
      ...this.options.env,
    };
    return (this.process = spawnGatehouse(['dev', ...flags], { logFile: join(this.dir, 'output.log'), env }));
  }

  async launch(): Promise<void> {
    await this.spawn().ready(async () => existsSync(join(this.dir, 'dev.json')));
  }

  /** Stops the supervisor, and keeps the data for another `launch`. */
  async halt(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    this.connections?.provider.destroy();
    await this.connections?.database.end();
    this.connections = undefined;
    await this.process?.stop(signal);
  }

  async stop(): Promise<void> {
    await this.halt();
    // Without a process it is the shared sandbox, which other tests still need.
    if (this.process) removeDirectory(this.dir);
  }

  get info(): DevInfo {
    return JSON.parse(readFileSync(join(this.dir, 'dev.json'), 'utf8'));
  }

  get client(): ApiClient {
    const { apiUrl, apiKey } = this.info;
    return new ApiClient(apiUrl, apiKey);
  }

  get provider(): JsonRpcProvider {
    return this.connected().provider;
  }

  /** What the supervisor has printed, over all its starts. */
  get output(): string {
    return readFileSync(join(this.dir, 'output.log'), 'utf8');
  }

  log(name: 'api' | 'worker' | 'postgres' | 'anvil'): string {
    return readFileSync(join(this.dir, 'logs', `${name}.log`), 'utf8');
  }

  rpc(method: string, ...params: unknown[]): Promise<Json> {
    return rpc(this.info.rpcUrl, method, ...params);
  }

  impersonate(address: string) {
    return impersonate(this.provider, address);
  }

  sql(text: string, values?: unknown[]) {
    return this.connected().database.sql(text, values);
  }

  private connected() {
    return (this.connections ??= { provider: connect(this.info.rpcUrl), database: sqlClient(this.info.databaseUrl) });
  }
}

let shared: Promise<Sandbox> | undefined;

/** The sandbox that all test files share, or the running one whose data directory GATEHOUSE_TEST_SANDBOX names. */
export function sharedSandbox(): Promise<Sandbox> {
  return (shared ??= sharedDirectory().then((dir) => new Sandbox({ dir })));
}

async function sharedDirectory(): Promise<string> {
  if (process.env.GATEHOUSE_TEST_SANDBOX) return resolve(process.env.GATEHOUSE_TEST_SANDBOX);
  const response = await fetch(process.env.GATEHOUSE_TEST_STARTER!);
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}
