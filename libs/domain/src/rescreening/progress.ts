import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { LIST_COLUMNS, type StoredList } from '../lists';

/** A list that an issuer's register is held against, and how far that has come. */
export interface Progress extends StoredList {
  removed: boolean;
  walletsVersion: number;
  namesVersion: number;
  namesTarget: number | null;
  namesAfter: string | null;
}

export interface DueIssuer {
  issuerId: string;
  wallets: boolean;
  names: boolean;
}

/** An issuer's own lists always apply, and the administrator's unless it has switched them off. */
const APPLYING_LISTS = `screening_list list
  join issuer on issuer.id = list.issuer_id or list.issuer_id is null
  left join screening_settings settings on settings.issuer_id = issuer.id
  left join rescreening progress on progress.issuer_id = issuer.id and progress.list_id = list.id
  where (list.issuer_id is not null or settings.enabled is not false) and (not removed or progress.list_id is not null)`;

export function readProgress(manager: EntityManager, issuerId: string): Promise<Progress[]> {
  return sql(
    manager,
    `select ${LIST_COLUMNS}, removed, coalesce(wallets_version, 0) as "walletsVersion",
       coalesce(names_version, 0) as "namesVersion", names_target as "namesTarget", names_after as "namesAfter"
     from ${APPLYING_LISTS} and issuer.id = $1 order by owner, list.name`,
    [issuerId],
  );
}

/** The one statement of an idle worker. Names wait for wallets, which take the issuer's lock first. */
export function dueIssuers(manager: EntityManager): Promise<DueIssuer[]> {
  return sql(
    manager,
    `select id as "issuerId", bool_or(wallets) as wallets, bool_or(names) as names from (
       select issuer.id, coalesce(wallets_version, 0) < version as wallets,
         coalesce(names_version < wallets_version, false) as names
       from ${APPLYING_LISTS}
       union all select distinct issuer_id, true, false from wallet_to_screen
       union all select distinct issuer_id, false, true from name_to_screen) work
     where wallets or names group by id`,
  );
}

/**
 * Takes written names or wallets off their queue. Lists that did not see them, being switched off, start from the
 * beginning when they apply again.
 */
export async function dequeue(
  manager: EntityManager,
  queue: 'name_to_screen' | 'wallet_to_screen',
  { issuerId, ids, seenBy }: { issuerId: string; ids: string[]; seenBy: StoredList[] },
): Promise<void> {
  await sql(
    manager,
    `with taken as (delete from ${queue} where issuer_id = $1 and id = any($2))
     delete from rescreening using screening_list list
     where rescreening.issuer_id = $1 and list.id = list_id and list.issuer_id is null and list.id <> all($3)`,
    [issuerId, ids, seenBy.map(({ id }) => id)],
  );
}
