/** What a cell means under each convention that can read it. */
export type Readings<Convention, Value> = Map<Convention, Value>;

export interface Witness {
  row: number;
  text: string;
}

/** Settles a column's convention, such as the order of day and month, by ruling out those that a cell cannot be in. */
export class Evidence<Convention> {
  /** For each convention that is ruled out, the first cell that did it. */
  private readonly against = new Map<Convention, Witness>();

  constructor(private readonly conventions: readonly Convention[]) {}

  /** A cell that no convention reads is a fault of its own, and says nothing about the others. */
  add(readings: Readings<Convention, unknown>, witness: Witness): void {
    if (readings.size === 0) return;
    for (const convention of this.conventions) {
      if (!readings.has(convention) && !this.against.has(convention)) this.against.set(convention, witness);
    }
  }

  allows(convention: Convention): boolean {
    return !this.against.has(convention);
  }

  /** The distinct values that a cell may still have. With none, the column contradicts itself. */
  values<Value>(readings: Readings<Convention, Value>): Value[] {
    const values: Value[] = [];
    for (const [convention, value] of readings)
      if (this.allows(convention) && !values.includes(value)) values.push(value);
    if (values.length > 0 || readings.size < this.conventions.length) return values;
    // What means the same in every convention is no part of a contradiction.
    const all = [...new Set(readings.values())];
    return all.length === 1 ? all : [];
  }

  /** A cell that cannot be written the way that this one is. */
  contradiction(readings: Readings<Convention, unknown>, row: number): Witness | undefined {
    const witnesses = [...readings.keys()].map((convention) => this.against.get(convention));
    return witnesses.find((witness) => witness !== undefined && witness.row !== row);
  }
}
