/** What each edit costs, by character code. */
export interface EditCosts {
  insert: Float64Array;
  replace: Float64Array;
}

const CODES = 128;
const LONGEST = 64;

/** Every edit costs 1, but for inserting the letters given, and for replacing one letter by another of its group. */
export function editCosts(insert: Record<string, number>, replace: Record<string, number>): EditCosts {
  const costs = { insert: new Float64Array(CODES).fill(1), replace: new Float64Array(CODES * CODES).fill(1) };
  const codesOf = (letters: string): number[] => [...letters].map((letter) => letter.charCodeAt(0));
  for (const [letters, cost] of Object.entries(insert)) for (const code of codesOf(letters)) costs.insert[code] = cost;
  for (const [groups, cost] of Object.entries(replace)) {
    for (const group of groups.split(' ').map(codesOf))
      for (const from of group) for (const to of group) costs.replace[from * CODES + to] = cost;
  }
  for (let code = 0; code < CODES; code++) costs.replace[code * CODES + code] = 0;
  return costs;
}

const ROWS = [0, 1, 2].map(() => new Float64Array(LONGEST + 1)) as [Float64Array, Float64Array, Float64Array];

/**
 * The cheapest way to turn one ASCII word into another, where swapping two neighbours is one edit. Above `limit`, and
 * for words too long to be names, it is Infinity.
 */
export function editDistance(a: string, b: string, { insert, replace }: EditCosts, limit: number): number {
  if (a.length > LONGEST || b.length > LONGEST) return Infinity;
  let older = ROWS[0];
  let above = ROWS[1];
  let row = ROWS[2];
  above[0] = 0;
  for (let j = 1; j <= b.length; j++) above[j] = above[j - 1]! + insert[b.charCodeAt(j - 1)]!;
  for (let i = 1; i <= a.length; i++) {
    const x = a.charCodeAt(i - 1);
    const removal = insert[x]!;
    let least = (row[0] = above[0]! + removal);
    for (let j = 1; j <= b.length; j++) {
      const y = b.charCodeAt(j - 1);
      // Math.min is slower here, as it has to mind NaN and negative zero.
      let cost = above[j - 1]! + replace[x * CODES + y]!;
      if (above[j]! + removal < cost) cost = above[j]! + removal;
      if (row[j - 1]! + insert[y]! < cost) cost = row[j - 1]! + insert[y]!;
      if (i > 1 && j > 1 && x === b.charCodeAt(j - 2) && y === a.charCodeAt(i - 2))
        cost = Math.min(cost, older[j - 2]! + 1);
      row[j] = cost;
      if (cost < least) least = cost;
    }
    if (least > limit) return Infinity;
    const spare = older;
    older = above;
    above = row;
    row = spare;
  }
  return above[b.length]! > limit ? Infinity : above[b.length]!;
}
