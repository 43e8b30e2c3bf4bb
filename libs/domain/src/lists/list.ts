import type { EntityManager } from 'typeorm';
import { conflict, notFound } from '../common';
import { sql } from '../database';

export const LIST_OWNERS = ['issuer', 'platform'] as const;
export type ListOwner = (typeof LIST_OWNERS)[number];

/** For each issuer, and for the administrator. */
export const MAX_LISTS = 50;

/** Which version of which list a result came from. */
export interface ListVersionRef {
  list: string;
  owner: ListOwner;
  version: number;
}

export interface StoredList extends ListVersionRef {
  id: string;
}

// These fragments are about `screening_list list`, and take the issuer as $1, where null is the administrator.
export const OWNER = `case when list.issuer_id is null then 'platform' else 'issuer' end`;
export const SERVES_ISSUER = '(list.issuer_id = $1 or list.issuer_id is null)';
export const LIST_COLUMNS = `list.id, list.name as list, ${OWNER} as owner, list.version`;
export const IS_OWN = `(${SERVES_ISSUER} and list.issuer_id is not distinct from $1)`;

export function staleAt(defaultHours: string): string {
  return `list.checked_at + make_interval(hours => coalesce(list.max_age_hours, ${defaultHours}))`;
}

export function isStale(defaultHours: string): string {
  return `coalesce(${staleAt(defaultHours)} <= now(), true)`;
}

export function listSubject(name: string): string {
  return `list:${name}`;
}

/** Tells the administrator's list from an issuer's of the same name, where there is room for one word only. */
export function qualifiedName({ list, owner }: { list: string; owner: string }): string {
  return owner === 'platform' ? `platform:${list}` : list;
}

/** Keeps other writes of the list waiting. Only its owner finds it. */
export async function lockOwnList(manager: EntityManager, issuerId: string | null, name: string): Promise<StoredList> {
  const [list] = await sql<StoredList>(
    manager,
    `select ${LIST_COLUMNS} from screening_list list where ${IS_OWN} and name = $2 and not removed for no key update`,
    [issuerId, name],
  );
  if (!list) throw notFound('list', name);
  return list;
}

/** Like `lockOwnList`, and creates the list or brings it back. */
export async function ensureList(manager: EntityManager, issuerId: string | null, name: string): Promise<StoredList> {
  const [list] = await sql<StoredList>(
    manager,
    `insert into screening_list as list (issuer_id, name)
     select $1::uuid, $2::text where (select count(*) from screening_list list where ${IS_OWN} and name <> $2 and not removed) < $3
     on conflict (issuer_id, name) do update set removed = false
     returning ${LIST_COLUMNS}`,
    [issuerId, name, MAX_LISTS],
  );
  if (!list) throw conflict('too-many-lists', `There may be ${MAX_LISTS} lists. Remove one first.`);
  return list;
}
