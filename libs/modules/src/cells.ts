const NO_CELLS: ReadonlyMap<bigint, bigint> = new Map();

/**
 * What the stateful rules remember about one investor: by rule id, key → value, as their contracts report it.
 *
 * Most investors have one cell or none, and fetching two maps from memory for it would take half of a check's judging.
 * So the first cell is held in place, and the maps are made when a second comes.
 */
export class Cells {
  private onlyRule: string | null = null;
  private onlyKey = 0n;
  private onlyValue = 0n;
  private byRule: Map<string, Map<bigint, bigint>> | null = null;

  /** In the order in which they came. It holds until the next write. */
  get(rule: string): ReadonlyMap<bigint, bigint> {
    if (this.onlyRule === rule) return new Map([[this.onlyKey, this.onlyValue]]);
    return this.byRule?.get(rule) ?? NO_CELLS;
  }

  /** The sum of a rule's values, from a key up. */
  total(rule: string, fromKey: bigint): bigint {
    if (!this.byRule) return this.onlyRule === rule && this.onlyKey >= fromKey ? this.onlyValue : 0n;
    let total = 0n;
    for (const [key, value] of this.get(rule)) if (key >= fromKey) total += value;
    return total;
  }

  /** Zero removes the cell. */
  set(rule: string, key: bigint, value: bigint): void {
    const fitsInPlace = !this.byRule && (this.onlyRule === null || (this.onlyRule === rule && this.onlyKey === key));
    if (fitsInPlace) {
      this.onlyRule = value === 0n ? null : rule;
      this.onlyKey = key;
      this.onlyValue = value;
    } else if (value === 0n) this.byRule?.get(rule)?.delete(key);
    else this.mapOf(rule).set(key, value);
  }

  /** Removes a rule's cells below a key, or all of them. */
  delete(rule: string, belowKey?: bigint): void {
    if (this.onlyRule === rule && (belowKey === undefined || this.onlyKey < belowKey)) this.onlyRule = null;
    const cells = this.byRule?.get(rule);
    for (const key of cells?.keys() ?? []) if (belowKey === undefined || key < belowKey) cells?.delete(key);
  }

  private mapOf(rule: string): Map<bigint, bigint> {
    const byRule = (this.byRule ??= new Map<string, Map<bigint, bigint>>());
    if (this.onlyRule !== null) byRule.set(this.onlyRule, new Map([[this.onlyKey, this.onlyValue]]));
    this.onlyRule = null;
    const cells = byRule.get(rule) ?? new Map<bigint, bigint>();
    byRule.set(rule, cells);
    return cells;
  }
}
