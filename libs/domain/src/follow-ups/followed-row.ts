import type { Reason } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import type { Change, Changes } from '../changes';
import { type Actor, conflict, notFound } from '../common';
import { sql } from '../database';

/** The tables whose rows the worker takes from status to status, and what one row is called. */
export const NOUNS = { bank_payment: 'payment', broker_issuance: 'issuance', redemption: 'redemption' } as const;
export type FollowedTable = keyof typeof NOUNS;

/** Why something waits for a person. */
export interface Cause {
  code: string;
  message: string;
  reasons?: Reason[];
}

export interface FollowedRow<Status extends string> {
  id: string;
  issuerId: string;
  status: Status;
  cause: Cause | null;
  operationId: string | null;
  /** Why the worker's last try at the next step failed. */
  lastError: string | null;
  createdAt: Date;
  updatedAt: Date;
}

export const FOLLOWED_COLUMNS = `id, issuer_id as "issuerId", status, cause, operation_id as "operationId",
  last_error as "lastError", created_at as "createdAt", updated_at as "updatedAt"`;

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** The one row that a statement finds by the id `$1`, which may be any text. */
export async function findById<Row>(
  manager: EntityManager,
  noun: string,
  statement: string,
  values: [id: string, ...unknown[]],
): Promise<Row> {
  const [row] = UUID.test(values[0]) ? await sql<Row>(manager, statement, values) : [];
  if (!row) throw notFound(noun, values[0]);
  return row;
}

export function requireStatus<Status extends string>(
  noun: string,
  { status }: { status: Status },
  ...allowed: Status[]
): void {
  if (allowed.includes(status)) return;
  throw conflict('wrong-status', `The ${noun} is ${status}, and this takes one that is ${allowed.join(' or ')}.`);
}

export interface Transition<Status extends string> {
  status: Status;
  cause?: Cause;
  /** The next step is the worker's. */
  due?: true;
  /** Further columns, by their names. */
  set?: Record<string, unknown>;
}

/** Call it under the issuer's lock, after reading the row there. */
export async function moveOn<Status extends string>(
  manager: EntityManager,
  table: FollowedTable,
  id: string,
  { status, cause, due, set = {} }: Transition<Status>,
): Promise<void> {
  const columns = Object.keys(set).map((column, index) => `, ${column} = $${index + 5}`);
  await sql(
    manager,
    `update ${table} set status = $2, cause = $3, due_at = case when $4 then now() end, attempts = 0, last_error = null,
       stuck = false, updated_at = now() ${columns.join('')} where id = $1`,
    [id, status, cause ?? null, due ?? false, ...Object.values(set)],
  );
}

/** Makes a step's change, unless someone has moved the row on since it was read. */
export async function ifUnchanged(
  changes: Changes,
  actor: Actor,
  table: FollowedTable,
  { id, status, operationId }: FollowedRow<string>,
  write: (change: Change) => Promise<void>,
): Promise<void> {
  await changes.run(actor, async (change) => {
    const statement = `select from ${table} where id = $1 and status = $2 and operation_id is not distinct from $3`;
    if ((await sql(change.manager, statement, [id, status, operationId])).length > 0) await write(change);
    return {};
  });
}
