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
  // What both start and end with costs nothing.
  let start = 0;
  let aEnd = a.length;
  let bEnd = b.length;
  while (start < aEnd && start < bEnd && a.charCodeAt(start) === b.charCodeAt(start)) start++;
  while (aEnd > start && bEnd > start && a.charCodeAt(aEnd - 1) === b.charCodeAt(bEnd - 1)) {
    aEnd--;
    bEnd--;
  }
  let older = ROWS[0];
  let above = ROWS[1];
  let row = ROWS[2];
  above[start] = 0;
  for (let j = start; j < bEnd; j++) above[j + 1] = above[j]! + insert[b.charCodeAt(j)]!;
  for (let i = start, previousX = -1; i < aEnd; i++) {
    const x = a.charCodeAt(i);
    const removal = insert[x]!;
    let least = (row[start] = above[start]! + removal);
    for (let j = start, previousY = -1, cost = least; j < bEnd; j++) {
      const y = b.charCodeAt(j);
      // Math.min is slower here, as it has to mind NaN and negative zero.
      cost += insert[y]!;
      if (above[j]! + replace[x * CODES + y]! < cost) cost = above[j]! + replace[x * CODES + y]!;
      if (above[j + 1]! + removal < cost) cost = above[j + 1]! + removal;
      if (x === previousY && y === previousX && older[j - 1]! + 1 < cost) cost = older[j - 1]! + 1;
      row[j + 1] = cost;
      if (cost < least) least = cost;
      previousY = y;
    }
    if (least > limit) return Infinity;
    previousX = x;
    const spare = older;
    older = above;
    above = row;
    row = spare;
  }
  return above[bEnd]! > limit ? Infinity : above[bEnd]!;
}
