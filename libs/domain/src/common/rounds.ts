interface Waiter<Question, Answer> {
  question: Question;
  resolve(answer: Answer): void;
  reject(error: unknown): void;
}

/**
 * Answers many askers with one read. A round always begins after all of its askers have asked, and whoever asks during
 * one waits for the next: so an answer is never older than its question.
 */
export class Rounds<Question, Answer> {
  private readonly waiting = new Map<string, Waiter<Question, Answer>[]>();

  /** Rounds of one topic run one at a time. */
  constructor(private readonly read: (topic: string, questions: [Question, ...Question[]]) => Promise<Answer>) {}

  ask(topic: string, question: Question): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const waiters = this.waiting.get(topic);
      if (waiters) return void waiters.push({ question, resolve, reject });
      this.waiting.set(topic, [{ question, resolve, reject }]);
      this.next(topic);
    });
  }

  /** Requests that have arrived together get to ask first. */
  private next(topic: string): void {
    setImmediate(() => void this.run(topic));
  }

  private async run(topic: string): Promise<void> {
    const waiters = this.waiting.get(topic)?.splice(0) ?? [];
    const [first, ...others] = waiters.map(({ question }) => question);
    if (waiters.length === 0) return void this.waiting.delete(topic);
    try {
      const answer = await this.read(topic, [first as Question, ...others]);
      for (const waiter of waiters) waiter.resolve(answer);
    } catch (error) {
      for (const waiter of waiters) waiter.reject(error);
    }
    this.next(topic);
  }
}
