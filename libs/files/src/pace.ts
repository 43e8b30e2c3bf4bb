import { setImmediate as nextTurn } from 'node:timers/promises';

const LONGEST_TURN_MS = 10;
const ITEMS_PER_LOOK = 64;

/** Visits every item, and lets the process serve other requests in between. */
export async function paced<Item>(items: Iterable<Item>, visit: (item: Item, index: number) => void): Promise<void> {
  let turnStarted = performance.now();
  let index = 0;
  for (const item of items) {
    visit(item, index);
    index += 1;
    if (index % ITEMS_PER_LOOK === 0 && performance.now() - turnStarted > LONGEST_TURN_MS) {
      await nextTurn();
      turnStarted = performance.now();
    }
  }
}

const SLICE_BYTES = 64 * 1024;

/** The bytes in slices, one for each turn of the event loop. */
export async function* slices(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    if (start > 0) await nextTurn();
    yield bytes.subarray(start, start + SLICE_BYTES);
  }
}
