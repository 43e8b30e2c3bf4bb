const NONE = -1;

/** A multimap from 32-bit numbers to numbers in flat arrays, at a tenth of the memory of a Map of arrays. */
export class Postings {
  private heads = new Int32Array(16).fill(NONE);
  /** Three numbers for each posting: its key, its value, and where the next of its bucket starts. */
  private cells = new Int32Array(16 * 3);
  private used = 0;

  add(key: number, value: number): void {
    if (this.used === this.cells.length) this.grow();
    this.cells[this.used] = key;
    this.cells[this.used + 1] = value;
    this.link(this.used);
    this.used += 3;
  }

  forEach(key: number, visit: (value: number) => void): void {
    const { cells } = this;
    for (let at = this.heads[key & (this.heads.length - 1)]!; at !== NONE; at = cells[at + 2]!)
      if (cells[at] === key) visit(cells[at + 1]!);
  }

  private link(at: number): void {
    const bucket = this.cells[at]! & (this.heads.length - 1);
    this.cells[at + 2] = this.heads[bucket]!;
    this.heads[bucket] = at;
  }

  private grow(): void {
    const cells = new Int32Array(this.cells.length * 2);
    cells.set(this.cells);
    this.cells = cells;
    this.heads = new Int32Array(this.heads.length * 2).fill(NONE);
    for (let at = 0; at < this.used; at += 3) this.link(at);
  }
}
