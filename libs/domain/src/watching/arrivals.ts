const MOST_KEPT = 1000;

/** A block while it was the newest. Times are in milliseconds. */
interface Reign {
  block: number;
  firstSeenAt: number;
  lastAskedAt: number;
}

/**
 * When blocks came, by our own clock. A block's time is in whole seconds and by another clock, so it cannot tell whether
 * a change was stored just before a transfer or just after it. Every change wakes the worker, which then looks.
 */
export class Arrivals {
  private reigns: Reign[] = [];

  note(block: number, askedAt: number, answeredAt: number): void {
    const last = this.reigns.at(-1);
    if (last?.block === block) last.lastAskedAt = askedAt;
    if (last && last.block >= block) return;
    this.reigns = [...this.reigns.slice(1 - MOST_KEPT), { block, firstSeenAt: answeredAt, lastAskedAt: askedAt }];
  }

  /** The blocks after `ancestor` were replaced. */
  forgetAfter(ancestor: number): void {
    this.reigns = this.reigns.filter(({ block }) => block <= ancestor);
  }

  /** What was stored before this moment, in seconds, counts for a block with this timestamp. */
  momentOf(block: number, timestamp: number): number {
    const index = this.reigns.findIndex((reign) => reign.block >= block);
    const [without, withIt] = [this.reigns[index - 1], this.reigns[index]];
    if (!without || !withIt) return timestamp + 1;
    const claimed = timestamp * 1000;
    return (claimed > without.lastAskedAt && claimed <= withIt.firstSeenAt ? claimed : without.lastAskedAt) / 1000;
  }
}
