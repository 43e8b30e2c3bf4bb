import { createHash } from 'node:crypto';

/** Choices that the same seed makes again. */
export class Dice {
  private throws = 0;

  constructor(private readonly seed: string) {}

  /** From `low` to `high`, both included. */
  between(low: number, high: number): number {
    return (
      low + (createHash('sha256').update(`${this.seed} ${this.throws++}`).digest().readUInt32BE() % (high - low + 1))
    );
  }

  pick<Item>(items: Item[]): Item {
    return items[this.between(0, items.length - 1)];
  }

  shuffled<Item>(items: Item[]): Item[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.between(0, rest.length - 1), 1)[0]);
  }
}
