import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { ERA_SQL } from '../journal';
import { rebuildingSql } from '../sync';
import {
  ALL_MEMBERS,
  CORRECTABLE,
  correctedSql,
  FACTS,
  groupedSql,
  presentMembersSql,
  TOUCHED,
  TOUCHED_HOLDERS,
} from './census-sql';

const OF_TOKEN = 'token join census on census.token_id = token.id';
const NEW_BOOKMARK = `era = ${ERA_SQL}, seen = pg_current_snapshot()`;

const DUE = `
  select token.id from ${OF_TOKEN}
  where ${ERA_SQL} is not null and not ${rebuildingSql('token')} and (not ${CORRECTABLE} or exists (${TOUCHED})
    or pg_snapshot_xmin(seen) < (select marked from journal_state where single))`;

/** Changes nothing, and returns no row, unless the census can be corrected. */
const CORRECT = `
  with correctable as (select token.id from ${OF_TOKEN} where token.id = $1 and ${CORRECTABLE}),
  holders as (select holder from ${OF_TOKEN}, lateral (${TOUCHED_HOLDERS}) touched where token.id = (table correctable)),
  members as (select member.* from token, lateral (${presentMembersSql('holders')}) member where token.id = $1),
  gone as (
    delete from census_member
    where token_id = $1 and holder = any(array(select holder from holders except select holder from members))),
  kept as (
    insert into census_member select $1, * from members
    on conflict (token_id, holder) do update set (${FACTS}, total) = (${`${FACTS}, total`.replace(/\w+/g, 'excluded.$&')}))
  update census set ${NEW_BOOKMARK}, groups = ${groupedSql(correctedSql('holders', 'members'))}
  from token where token.id = (table correctable) and census.token_id = token.id returning 1`;

const RECOUNT = `
  with members as (
    insert into census_member select $1, member.* from token, lateral (${ALL_MEMBERS}) member where token.id = $1 returning *)
  update census set ${NEW_BOOKMARK}, groups = ${groupedSql('select *, 1 as holders from members')} where token_id = $1`;

/** Has the worker keep a token's holders counted from now on, so that a check need not count them. */
export async function requestCensus(manager: EntityManager, tokenId: string): Promise<void> {
  await sql(manager, 'insert into census values ($1) on conflict do nothing', [tokenId]);
}

/** Brings the stored censuses up to date. Any number of workers may call it at once. */
export async function keepCensuses(manager: EntityManager, stopping?: AbortSignal): Promise<void> {
  for (const { id } of await sql<{ id: string }>(manager, DUE)) {
    if (stopping?.aborted) return;
    await manager.transaction(async (transaction) => {
      const locked = await sql(transaction, 'select from census where token_id = $1 for update skip locked', [id]);
      if (locked.length === 0 || (await sql(transaction, CORRECT, [id])).length > 0) return;
      await sql(transaction, 'delete from census_member where token_id = $1', [id]);
      await sql(transaction, RECOUNT, [id]);
    });
  }
}
