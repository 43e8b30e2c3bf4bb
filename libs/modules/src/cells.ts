interface Cell {
  rule: string;
  key: bigint;
  value: bigint;
  next: Cell | null;
}

const NO_CELLS: ReadonlyMap<bigint, bigint> = new Map();

/**
 * What the stateful rules remember about one investor: by rule id, key → value, as their contracts report it.
 *
 * Most investors have one cell or none. A map of maps would be twice the size of all else that is known of them, and
 * fetching it from memory would take half of a check's judging, so this is a plain chain.
 */
export class Cells {
  private first: Cell | null = null;

  /** A copy, in no order. */
  get(rule: string): ReadonlyMap<bigint, bigint> {
    let cells: Map<bigint, bigint> | undefined;
    for (let cell = this.first; cell; cell = cell.next) {
      if (cell.rule === rule) (cells ??= new Map()).set(cell.key, cell.value);
    }
    return cells ?? NO_CELLS;
  }

  /** The sum of a rule's values, from a key up. */
  total(rule: string, fromKey: bigint): bigint {
    let total = 0n;
    for (let cell = this.first; cell; cell = cell.next) {
      if (cell.rule === rule && cell.key >= fromKey) total += cell.value;
    }
    return total;
  }

  /** For loading: the key must be new. */
  add(rule: string, key: bigint, value: bigint): void {
    this.first = { rule, key, value, next: this.first };
  }

  /** Zero removes the cell. */
  set(rule: string, key: bigint, value: bigint): void {
    this.removeIf((cell) => cell.rule === rule && cell.key === key);
    if (value !== 0n) this.add(rule, key, value);
  }

  /** Removes a rule's cells below a key, or all of them. */
  delete(rule: string, belowKey?: bigint): void {
    this.removeIf((cell) => cell.rule === rule && (belowKey === undefined || cell.key < belowKey));
  }

  private removeIf(goes: (cell: Cell) => boolean): void {
    let kept: Cell | null = null;
    for (let cell = this.first; cell; cell = cell.next) {
      if (!goes(cell)) kept = cell;
      else if (kept) kept.next = cell.next;
      else this.first = cell.next;
    }
  }
}
