import type { PoolClient } from 'pg';
import type { DataSource, EntityManager } from 'typeorm';

/**
 * Runs a statement and returns its rows, also for `update` and `delete … returning`, which TypeORM wraps in a pair.
 * `bigint` and `numeric` columns arrive as strings.
 */
export async function sql<Row = never>(manager: EntityManager, text: string, values: unknown[] = []): Promise<Row[]> {
  const runner = manager.queryRunner ?? manager.connection.createQueryRunner();
  try {
    return (await runner.query(text, values, true)).records as Row[];
  } finally {
    if (runner !== manager.queryRunner) await runner.release();
  }
}

/** Reads with several statements that all see the same moment. */
export function inSnapshot<Result>(
  dataSource: DataSource,
  read: (manager: EntityManager) => Promise<Result>,
): Promise<Result> {
  return dataSource.transaction('REPEATABLE READ', read);
}

/** Like `sql`, for a hot statement: each connection parses it once, under its name, and can keep its plan. */
export async function preparedSql<Row extends object>(
  manager: EntityManager,
  statement: { name: string; text: string },
  values: unknown[],
): Promise<Row[]> {
  const runner = manager.queryRunner ?? manager.connection.createQueryRunner();
  try {
    const client = (await runner.connect()) as PoolClient;
    return (await client.query<Row>({ ...statement, values })).rows;
  } finally {
    if (runner !== manager.queryRunner) await runner.release();
  }
}

const ROWS_PER_PAGE = 1000;
let cursors = 0;

/** A large result a page at a time, so that other requests are served in between. `manager` must be in a transaction. */
export async function* readInPages<Row>(
  manager: EntityManager,
  text: string,
  values: unknown[],
): AsyncGenerator<Row[]> {
  const cursor = `pages_${(cursors += 1)}`;
  // Every row is read, so the plan should not favour the first.
  await sql(manager, 'set local cursor_tuple_fraction = 1');
  await sql(manager, `declare ${cursor} no scroll cursor for ${text}`, values);
  for (let more = true; more;) {
    const rows = await sql<Row>(manager, `fetch ${ROWS_PER_PAGE} from ${cursor}`);
    more = rows.length === ROWS_PER_PAGE;
    if (rows.length > 0) yield rows;
  }
  await sql(manager, `close ${cursor}`);
}
