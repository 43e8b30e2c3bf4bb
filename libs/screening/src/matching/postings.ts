/**
 * A multimap from 32-bit numbers to numbers in flat arrays: far smaller than a Map of arrays, and the values of a key
 * lie side by side. It is sorted by the first lookup after an addition, so add everything first.
 */
export class Postings {
  /** A key and a value for each posting, in the order of their buckets once sorted. */
  private cells = new Int32Array(32);
  private used = 0;
  /** Where each bucket starts in `cells`; nothing while unsorted. */
  private starts?: Int32Array;

  add(key: number, value: number): void {
    if (this.used === this.cells.length) {
      const cells = new Int32Array(this.used * 2 + 32);
      cells.set(this.cells);
      this.cells = cells;
    }
    this.cells[this.used++] = key;
    this.cells[this.used++] = value;
    this.starts = undefined;
  }

  /** Appends the values of a key to `values`. */
  collect(key: number, values: number[]): void {
    const starts = this.starts ?? this.sort();
    const { cells } = this;
    const bucket = key & (starts.length - 2);
    for (let at = starts[bucket]!, end = starts[bucket + 1]!; at < end; at += 2)
      if (cells[at] === key) values.push(cells[at + 1]!);
  }

  sort(): Int32Array {
    const { cells, used } = this;
    const mask = 2 ** Math.ceil(Math.log2(used / 4 + 1)) - 1;
    const starts = new Int32Array(mask + 2);
    for (let at = 0; at < used; at += 2) starts[cells[at]! & mask]! += 2;
    for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket]! += starts[bucket - 1]!;
    // Each bucket is filled from its end, which leaves `starts` at the beginnings.
    this.cells = new Int32Array(used);
    for (let at = used - 2; at >= 0; at -= 2) {
      const to = (starts[cells[at]! & mask]! -= 2);
      this.cells[to] = cells[at]!;
      this.cells[to + 1] = cells[at + 1]!;
    }
    return (this.starts = starts);
  }
}
