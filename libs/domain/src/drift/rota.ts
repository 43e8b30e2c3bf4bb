import type { Block } from '@gatehouse/chain';

interface Look {
  blockHash: string;
  /** From then on it is asked again, once there is another block. */
  dueAt: number;
}

/**
 * Whose turn it is among contracts that have to be asked how they stand. One that is new, or has given cause, is asked
 * at once. The others rest, and then share one call a turn, so their number does not change what an idle network costs.
 */
export class Rota<Item extends { id: string }> {
  private looks = new Map<string, Look>();

  constructor(
    private readonly perCall: number,
    private readonly restMsOf: (item: Item) => number,
  ) {}

  hurry(id: string): void {
    this.looks.delete(id);
  }

  hurryAll(): void {
    this.looks.clear();
  }

  /** Whether one has rested, and has not been asked at this block. */
  isDue(block: Pick<Block, 'hash'>): boolean {
    const now = Date.now();
    return [...this.looks.values()].some(({ blockHash, dueAt }) => blockHash !== block.hash && dueAt <= now);
  }

  /** Those to ask now. One that `items` leaves out counts as new when it comes back. */
  turn(items: Item[], block: Pick<Block, 'hash'>): Item[] {
    const known = items.flatMap((item) => {
      const look = this.looks.get(item.id);
      return look ? [{ item, look }] : [];
    });
    this.looks = new Map(known.map(({ item, look }) => [item.id, look]));
    const urgent = items.filter(({ id }) => !this.looks.has(id));
    if (urgent.length === 0 && !this.isDue(block)) return [];
    const behind = known
      .filter(({ look }) => look.blockHash !== block.hash)
      .sort((a, b) => a.look.dueAt - b.look.dueAt);
    const room = this.perCall - (urgent.length % this.perCall);
    return [...urgent, ...behind.slice(0, room).map(({ item }) => item)];
  }

  asked(items: Item[], block: Pick<Block, 'hash'>): void {
    const now = Date.now();
    for (const item of items) this.looks.set(item.id, { blockHash: block.hash, dueAt: now + this.restMsOf(item) });
  }
}
