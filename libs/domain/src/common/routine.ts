import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from './logger';

/** Does a job again and again, with a rest in between, until it is stopped. A failure is logged once in a row. */
export class Routine {
  private readonly stopping = new AbortController();
  private readonly running: Promise<void>;

  constructor(
    private readonly job: (stopping: AbortSignal) => Promise<unknown>,
    private readonly restMs: number,
    private readonly logger: Logger,
  ) {
    this.running = this.run();
  }

  /** Lets the job in progress end. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    for (let failing = false; !signal.aborted;) {
      try {
        await this.job(signal);
        failing = false;
      } catch (err) {
        if (!failing && !signal.aborted) this.logger.warn({ err }, 'A job failed, and is tried again');
        failing = true;
      }
      await sleep(this.restMs, undefined, { signal }).catch(() => undefined);
    }
  }
}
