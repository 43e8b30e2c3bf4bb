import { invalidInput } from './errors';

export const DEFAULT_PAGE_SIZE = 100;
export const MAX_PAGE_SIZE = 1000;

export interface PageRequest {
  cursor?: string;
  limit?: number;
}

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

/** Shapes of keys that PostgreSQL will take without complaint, whatever a client puts in a cursor. */
export const KEY_SHAPES = {
  // eslint-disable-next-line no-control-regex
  text: /^[^\u0000]+$/u,
  integer: /^\d{1,18}$/,
};

/**
 * Reads one page by keyset. `fetch` returns up to `count` rows whose key follows `after` (null on the first page),
 * in key order.
 */
export async function readPage<Item>(
  request: PageRequest,
  key: { shape: RegExp; of: (item: Item) => string },
  fetch: (after: string | null, count: number) => Promise<Item[]>,
): Promise<Page<Item>> {
  const limit = request.limit ?? DEFAULT_PAGE_SIZE;
  const rows = await fetch(request.cursor === undefined ? null : decodeCursor(request.cursor, key.shape), limit + 1);
  const items = rows.slice(0, limit);
  const last = items.at(-1);
  return { items, nextCursor: rows.length > limit && last !== undefined ? encodeCursor(key.of(last)) : null };
}

export function encodeCursor(key: string): string {
  return Buffer.from(key).toString('base64url');
}

export function decodeCursor(cursor: string, shape: RegExp): string {
  const key = Buffer.from(cursor, 'base64url').toString();
  if (encodeCursor(key) !== cursor || !shape.test(key)) {
    throw invalidInput([{ path: 'cursor', message: 'is not a nextCursor of this list' }]);
  }
  return key;
}
