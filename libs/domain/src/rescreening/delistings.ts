import type { EntityManager } from 'typeorm';
import type { Delistings } from '../cases';
import { sql } from '../database';
import type { StoredList } from '../lists';

/** The entries and wallets that left a list after one version and up to `list.version`, and have not come back. */
export async function readDelistings(manager: EntityManager, list: StoredList, after: number): Promise<Delistings[]> {
  const versions = await sql<Pick<Delistings, 'version' | 'entryIds' | 'wallets'>>(
    manager,
    `with ended as (
       select ended.id, ended.until, ended.entry -> 'wallets' as wallets, next.entry -> 'wallets' as kept
       from screening_list_entry ended
       left join screening_list_entry next on (next.list_id, next.id, next.since) = ($1, ended.id, ended.until)
       where ended.list_id = $1 and ended.until > $2 and ended.until <= $3),
     lost as (
       select until, id, null as wallet from ended
       where kept is null
         and not exists (select from screening_list_entry where list_id = $1 and id = ended.id and until is null)
       union all
       select until, null, wallet from ended, jsonb_array_elements_text(wallets) wallet
       where not kept ? wallet and not exists (
         select from screening_list_entry where list_id = $1 and id = ended.id and until is null and entry -> 'wallets' ? wallet))
     select until as version, array_remove(array_agg(id), null) as "entryIds",
       array_remove(array_agg(wallet), null) as wallets
     from lost group by until order by until`,
    [list.id, after, list.version],
  );
  return versions.map((lost) => ({ list: list.list, owner: list.owner, ...lost }));
}
