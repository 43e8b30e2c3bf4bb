import { setTimeout as sleep } from 'node:timers/promises';
import { type Logger, Slots } from '../common';

const REST_AFTER_FAILURE_MS = 5000;

/** Runs one kind of step for each issuer that has work. They take turns, so a large register holds up no small one. */
export class Lane {
  private readonly running = new Map<string, Promise<void>>();
  private readonly slots: Slots;

  constructor(
    /** Gives whether there may be more to do. */
    private readonly step: (issuerId: string) => Promise<boolean>,
    atOnce: number,
    private readonly logger: Logger,
  ) {
    this.slots = new Slots(atOnce);
  }

  start(issuerId: string, stopping: AbortSignal): void {
    if (this.running.has(issuerId)) return;
    this.running.set(
      issuerId,
      this.run(issuerId, stopping).finally(() => this.running.delete(issuerId)),
    );
  }

  async settle(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private async run(issuerId: string, stopping: AbortSignal): Promise<void> {
    try {
      for (let more = true; more;) {
        const free = await this.slots.take();
        more = await (stopping.aborted ? Promise.resolve(false) : this.step(issuerId)).finally(free);
      }
    } catch (err) {
      this.logger.warn({ err, issuerId }, 'Rescreening failed, and is tried again');
      await sleep(REST_AFTER_FAILURE_MS, undefined, { signal: stopping }).catch(() => undefined);
    }
  }
}
