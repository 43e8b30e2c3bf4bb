import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { until } from './wait';

/** How long a process gets to stop by itself; the chain needs some of it to write its state. */
export const STOP_SECONDS = 30;
const START_SECONDS = 120;
const LOG_TAIL_BYTES = 2000;

export type StopSignal = 'SIGTERM' | 'SIGINT';

export interface ChildOptions {
  name: string;
  command: string;
  args: string[];
  logFile: string;
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  user?: { uid: number; gid: number };
  stopSignal?: StopSignal;
}

/** Lets the owner of a server see its process from the moment it exists, before it is ready. */
export type OnSpawn = (child: Child) => void;

/**
 * The shell leaves a watcher behind and then becomes the program, which so keeps its pid and exit code. The watcher
 * reads a pipe that closes however the parent ends, SIGKILL included, and then signals its own process group.
 */
const TETHER = 'exec 3<&0; (read -r _ <&3; kill -s "$0" 0) >/dev/null 2>&1 & exec "$@" </dev/null 3<&-';

/** A process that writes to a log file and does not outlive this one. */
export class Child {
  /** Settles with the way the process ended, such as "code 1" or "SIGKILL". */
  readonly exited: Promise<string>;
  readonly name: string;
  readonly logFile: string;
  readonly stopSignal: StopSignal;
  private readonly process: ChildProcess;
  private readonly logStart: number;
  private ending?: string;

  constructor({ name, command, args, logFile, env, cwd, user, stopSignal = 'SIGTERM' }: ChildOptions) {
    this.name = name;
    this.logFile = logFile;
    this.stopSignal = stopSignal;
    const log = openSync(logFile, 'a', 0o600);
    this.logStart = fstatSync(log).size;
    const argv = ['-c', TETHER, stopSignal.slice(3), command, ...args];
    // In a process group of its own, Ctrl-C reaches only the parent, which then stops its children in order.
    this.process = spawn('/bin/sh', argv, { env, cwd, ...user, detached: true, stdio: ['pipe', log, log] });
    closeSync(log);
    this.exited = new Promise((resolve) => {
      const end = (how: string): void => {
        this.process.stdin?.destroy();
        resolve((this.ending ??= how));
      };
      this.process.once('exit', (code, signal) => end(signal ?? `code ${code}`));
      this.process.once('error', (error) => end(error.message));
    });
  }

  get pid(): number | undefined {
    return this.process.pid;
  }

  /** Waits until `isReady`. If the process ends or hangs first, leaves nothing running and throws its last words. */
  async ready(isReady: () => Promise<boolean>): Promise<void> {
    const hasEnded = this.exited.then(() => true);
    try {
      await until(`${this.name} to start`, () => Promise.race([hasEnded, isReady()]), START_SECONDS);
    } catch (error) {
      await this.stop();
      throw error;
    }
    if (this.ending !== undefined) throw this.failure();
  }

  /** Waits for a program that runs to its end, and throws unless it succeeded. */
  async finished(): Promise<void> {
    if ((await this.exited) !== 'code 0') throw this.failure();
  }

  async stop(signal: NodeJS.Signals = this.stopSignal): Promise<void> {
    this.process.kill(signal);
    const force = setTimeout(() => this.process.kill('SIGKILL'), STOP_SECONDS * 1000);
    await this.exited;
    clearTimeout(force);
  }

  /** The end of what this process has written. */
  private lastOutput(): string {
    const log = openSync(this.logFile, 'r');
    try {
      const from = Math.max(this.logStart, fstatSync(log).size - LOG_TAIL_BYTES);
      const tail = Buffer.alloc(LOG_TAIL_BYTES);
      return tail.toString('utf8', 0, readSync(log, tail, 0, tail.length, from)).trim();
    } finally {
      closeSync(log);
    }
  }

  private failure(): Error {
    return new Error(`${this.name} ended with ${this.ending}. From ${this.logFile}:\n${this.lastOutput()}`);
  }
}
