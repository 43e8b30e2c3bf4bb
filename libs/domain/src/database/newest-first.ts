import type { EntityManager } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { sql } from './sql';

/** A page of a table that has a `position`. `selection` runs from the columns to the end of the `where`. */
export async function readNewestFirst<Item>(
  manager: EntityManager,
  request: PageRequest,
  selection: string,
  values: unknown[],
): Promise<Page<Item>> {
  const [cursor, limit] = [`$${values.length + 1}`, `$${values.length + 2}`];
  const page = await readPage<{ position: string }>(
    request,
    { shape: KEY_SHAPES.integer, of: ({ position }) => position },
    (after, count) =>
      sql(
        manager,
        `select position, ${selection} and (${cursor}::bigint is null or position < ${cursor})
         order by position desc limit ${limit}`,
        [...values, after, count],
      ),
  );
  return { ...page, items: page.items.map(({ position, ...item }) => item as Item) };
}
