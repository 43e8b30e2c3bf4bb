import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { publishEvents } from '../events';
import type { ListSettings } from '../settings';
import { isStale, listSubject, OWNER } from './list';

export interface AlertedList {
  issuerId: string | null;
  list: string;
  owner: string;
}

/** Tells everyone whom the list serves. */
export async function announce(
  manager: EntityManager,
  { issuerId, list, owner }: AlertedList,
  action: string,
  details: object = {},
): Promise<void> {
  const told =
    issuerId === null
      ? await sql<{ id: string }>(manager, 'select distinct issuer_id as id from webhook_endpoint where enabled')
      : [{ id: issuerId }];
  const record = { action, subject: listSubject(list), details: { list, owner, ...details } };
  for (const { id } of told) await publishEvents(manager, { issuerId: id }, [record]);
}

/** Announces once that a list has gone stale, and once that it is fresh again. */
export function announceStaleLists(manager: EntityManager, { maxAgeHours }: ListSettings): Promise<void> {
  return manager.transaction(async (transaction) => {
    const turned = await sql<AlertedList & { stale: boolean }>(
      transaction,
      `update screening_list list set stale_announced = not stale_announced
       where id in (
         select id from screening_list list where checked_at is not null and stale_announced <> ${isStale('$1')}
         for no key update skip locked)
       returning issuer_id as "issuerId", name as list, ${OWNER} as owner, stale_announced as stale`,
      [maxAgeHours],
    );
    for (const list of turned) await announce(transaction, list, list.stale ? 'list.stale' : 'list.fresh');
  });
}
