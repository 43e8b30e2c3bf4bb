/** Gives out the times at which requests may start: so many a second, and none while the vendor has asked for a rest. */
export class Pace {
  private restUntil = 0;
  private readonly starts: number[] = [];

  constructor(private readonly perSecond = Infinity) {}

  rest(ms: number): void {
    this.restUntil = Math.max(this.restUntil, Date.now() + ms);
  }

  /** Books the next turn, and gives the wait for it; undefined, with nothing booked, if that is too long. */
  book(longestWaitMs: number): number | undefined {
    const now = Date.now();
    const isFull = this.starts.length >= this.perSecond;
    const start = Math.max(now, this.restUntil, isFull ? (this.starts[0] ?? 0) + 1000 : 0);
    if (start - now > longestWaitMs) return undefined;
    if (isFull) this.starts.shift();
    if (Number.isFinite(this.perSecond)) this.starts.push(start);
    return start - now;
  }
}
