/** A round that takes longer than this no longer holds up the next, unless so many of its topic are overdue already. */
const PATIENCE_MS = 500;
const MOST_OVERDUE = 2;

interface Waiter<Question, Answer> {
  question: Question;
  share: number;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/**
 * Answers many askers with one read. A round always begins after all of its askers have asked, and whoever asks during
 * one waits for the next: so an answer is never older than its question.
 */
export class Rounds<Question, Answer> {
  private readonly waiting = new Map<string, Waiter<Question, Answer>[]>();
  private readonly overdue = new Map<string, number>();

  /** Rounds of one topic run one at a time, but for those that are overdue. */
  constructor(private readonly read: (topic: string, questions: [Question, ...Question[]]) => Promise<Answer>) {}

  /** `share` is the part of a round that the question fills. Small ones pass large ones that wait for room. */
  ask(topic: string, question: Question, share = 0): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const waiters = this.waiting.get(topic);
      if (waiters) return void waiters.push({ question, share, resolve, reject });
      this.waiting.set(topic, [{ question, share, resolve, reject }]);
      this.next(topic);
    });
  }

  /** Requests that have arrived together get to ask first. */
  private next(topic: string): void {
    setImmediate(() => void this.run(topic));
  }

  private async run(topic: string): Promise<void> {
    const waiters = this.admit(topic);
    const [first, ...others] = waiters.map(({ question }) => question);
    if (waiters.length === 0) return void this.waiting.delete(topic);
    const end = this.holdTurn(topic);
    try {
      const answer = await this.read(topic, [first as Question, ...others]);
      for (const waiter of waiters) waiter.resolve(answer);
    } catch (error) {
      for (const waiter of waiters) waiter.reject(error);
    }
    end();
  }

  /** Whoever has waited longest always gets in. */
  private admit(topic: string): Waiter<Question, Answer>[] {
    const admitted: Waiter<Question, Answer>[] = [];
    const line = this.waiting.get(topic) ?? [];
    let room = 1;
    for (const waiter of line.splice(0)) {
      const fits = admitted.length === 0 || waiter.share <= room;
      (fits ? admitted : line).push(waiter);
      if (fits) room -= waiter.share;
    }
    return admitted;
  }

  /** Gives the function that ends the round. The next begins then, or as soon as this one is overdue. */
  private holdTurn(topic: string): () => void {
    let passedOn = false;
    const timer = setTimeout(() => {
      if ((this.overdue.get(topic) ?? 0) >= MOST_OVERDUE) return void timer.refresh();
      passedOn = true;
      this.countOverdue(topic, 1);
      this.next(topic);
    }, PATIENCE_MS);
    return () => {
      clearTimeout(timer);
      if (passedOn) this.countOverdue(topic, -1);
      else this.next(topic);
    };
  }

  private countOverdue(topic: string, change: number): void {
    const count = (this.overdue.get(topic) ?? 0) + change;
    if (count > 0) this.overdue.set(topic, count);
    else this.overdue.delete(topic);
  }
}
