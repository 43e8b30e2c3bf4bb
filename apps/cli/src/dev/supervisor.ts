import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, warn } from '../output';
import type { Child, OnSpawn } from '../sandbox/child';
import type { ProcessRecords } from './process-records';

const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 10_000;

/** Clients are stopped before the servers that they use. */
type Tier = 'client' | 'server';

/** Starts a process and settles when it is ready. */
export type Start<T> = (onSpawn: OnSpawn) => Promise<T>;

/** Keeps processes running until it is stopped. */
export class Supervisor {
  private readonly children = new Map<Child, Tier>();
  private stopping = false;

  constructor(private readonly records: ProcessRecords) {}

  /** Starts a process, and again whenever it ends. Only the failure of the first start is the caller's. */
  async keep<T extends { child: Child }>(tier: Tier, start: Start<T>): Promise<T> {
    const launch = (): Promise<T> => this.launch(tier, start);
    const first = await launch();
    void this.revive(first.child, launch);
    return first;
  }

  async stop(): Promise<void> {
    this.stopping = true;
    while (this.children.size > 0) {
      const tier = [...this.children.values()].includes('client') ? 'client' : 'server';
      await Promise.all([...this.children].filter(([, its]) => its === tier).map(([child]) => child.stop()));
    }
  }

  /** A start that fails leaves no process behind to hold the port against the next. */
  private async launch<T>(tier: Tier, start: Start<T>): Promise<T> {
    let latest: Child | undefined;
    try {
      return await start((child) => this.adopt((latest = child), tier));
    } catch (error) {
      await latest?.stop();
      throw error;
    }
  }

  private adopt(child: Child, tier: Tier): void {
    this.children.set(child, tier);
    void child.exited.then(() => this.children.delete(child));
    this.records.track(child);
    if (this.stopping) void child.stop();
  }

  private async revive(child: Child, launch: () => Promise<{ child: Child }>): Promise<void> {
    let delay = FIRST_DELAY_MS;
    for (;;) {
      const since = performance.now();
      const ending = await child.exited;
      if (this.stopping) return;
      // Only a process that keeps failing by itself is made to wait longer; one that was killed is not at fault.
      const isFailing =
        ending.startsWith('code') && ending !== 'code 0' && performance.now() - since < LONGEST_DELAY_MS;
      delay = isFailing ? Math.min(delay * 2, LONGEST_DELAY_MS) : FIRST_DELAY_MS;
      warn(`${child.name} ended with ${ending}; starting it again. Its log is ${child.logFile}`);
      for (;;) {
        await sleep(delay);
        if (this.stopping) return;
        try {
          ({ child } = await launch());
          break;
        } catch (error) {
          if (!this.stopping) warn(describeError(error));
          delay = Math.min(delay * 2, LONGEST_DELAY_MS);
        }
      }
    }
  }
}
