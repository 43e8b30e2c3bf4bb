import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describeError } from '../output';
import { replaceFile } from '../sandbox/files';
import { ProcessRecords } from './process-records';

/** The content of dev.json: what a client needs to use the running sandbox. */
export interface DevInfo {
  apiUrl: string;
  apiKey: string;
  adminKey: string;
  rpcUrl: string;
  databaseUrl: string;
  pids: { api: number; worker: number };
}

/** What a data directory keeps from one start to the next. The keys are added as they are made. */
export interface Setup {
  databasePassword: string;
  operatorKey: string;
  secretKey: string;
  sample: 'wanted' | 'loaded' | 'declined';
  adminKey?: string;
  apiKey?: string;
}

const SETUP_FILE = 'setup.json';
const INFO_FILE = 'dev.json';

export class DataDirectory {
  readonly root: string;
  readonly processes: ProcessRecords;
  private publishing = Promise.resolve();

  constructor(path: string) {
    this.root = resolve(path);
    try {
      // Run by root, PostgreSQL is another user and has to pass through. Everything inside is closed by itself.
      if (mkdirSync(this.root, { recursive: true })) chmodSync(this.root, 0o711);
      for (const name of ['logs', 'chain']) mkdirSync(this.path(name), { recursive: true, mode: 0o700 });
      this.processes = new ProcessRecords(this.path('run'));
    } catch (cause) {
      throw new Error(`Cannot use ${this.root} as the data directory: ${describeError(cause)}`, { cause });
    }
  }

  path(name: string): string {
    return join(this.root, name);
  }

  logFile(name: string): string {
    return join(this.root, 'logs', `${name}.log`);
  }

  /** Reads the setup, or makes one on the first start. */
  async setup(withSample: boolean): Promise<Setup> {
    const file = this.path(SETUP_FILE);
    if (existsSync(file) || existsSync(this.path('postgres'))) {
      try {
        return JSON.parse(readFileSync(file, 'utf8')) as Setup;
      } catch (cause) {
        throw new Error(`${file} is missing or damaged. Restore it, or pass a new --data-dir.`, { cause });
      }
    }
    const setup: Setup = {
      databasePassword: randomBytes(24).toString('hex'),
      operatorKey: `0x${randomBytes(32).toString('hex')}`,
      secretKey: randomBytes(32).toString('hex'),
      sample: withSample ? 'wanted' : 'declined',
    };
    await this.save(setup);
    return setup;
  }

  save(setup: Setup): Promise<void> {
    return this.write(SETUP_FILE, setup);
  }

  /** One write at a time, since the API and the worker may come back at the same moment. */
  publish(info: DevInfo): Promise<void> {
    const write = (): Promise<void> => this.write(INFO_FILE, info);
    return (this.publishing = this.publishing.then(write, write));
  }

  /** Clients take the file's arrival to mean ready, so the last run's must go first. */
  unpublish(): void {
    rmSync(this.path(INFO_FILE), { force: true });
  }

  private write(name: string, value: object): Promise<void> {
    return replaceFile(this.path(name), `${JSON.stringify(value, null, 2)}\n`);
  }
}
