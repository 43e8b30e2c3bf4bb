// A token's holders by group. The stored census is corrected by the holders that the journal names, in the reading
// statement itself, so it is exact however far behind the worker is. All of this has the row `token` in scope.

import { continuesSql, entriesSinceSql, ownerSql } from '../journal';

export const FACTS = 'linked, country, accredited, lists';

/** With the row `census` in scope: a query for the subjects that may have changed it. */
export const TOUCHED = `select subject from (${entriesSinceSql('census.seen')}) entry where counts`;

/** With the row `census` in scope: correcting it gives the present counts. */
export const CORRECTABLE = `(${continuesSql('census.era', 'census.seen')}
  and not exists (select from (${TOUCHED}) touched where subject is null))`;

/** Holders go by an investor's number, or by the address of a wallet of nobody. */
export const TOUCHED_HOLDERS = `
  select distinct holder collate "C" from (${TOUCHED}) touched,
    lateral (values (subject), (${ownerSql('touched.subject')})) named(holder)
  where holder is not null`;

const withFacts = (holdings: string): string => `
  select holder, investor.id is not null as linked, country, coalesce(accredited, false) as accredited,
    coalesce(lists, '{}') as lists, total
  from (${holdings}) holding
  left join lateral (
    select * from investor where id = case when holder not like '0x%' then holder::bigint end offset 0) investor on true
  where total > 0`;

const heldBy = (wallet: string): string =>
  `(select amount from balance where token_id = token.id and wallet = ${wallet})`;

/** The members that the holders in the relation `holders` are now. */
export function presentMembersSql(holders: string): string {
  return withFacts(`
    select holder, case
      when holder not like '0x%' then (select sum(${heldBy('own.address')}) from wallet own where investor_id = holder::bigint)
      when ${ownerSql('holder')} is null then ${heldBy('holder')} end as total
    from ${holders} offset 0`);
}

export const ALL_MEMBERS = withFacts(`
  select coalesce(${ownerSql('balance.wallet')}, balance.wallet) as holder, sum(amount) as total
  from balance where token_id = token.id group by 1`);

/** Sums rows of facts with `holders` and `total` into groups. */
export function groupedSql(rows: string, facts: string = FACTS): string {
  return `(
    select coalesce(jsonb_agg(grouped), '[]') from (
      select ${FACTS}, sum(holders) as holders, sum(total)::text as total
      from (select ${facts}, holders, total from (${rows}) counted) told_apart
      group by ${FACTS} having sum(holders) > 0) grouped)`;
}

/** Rows to be grouped: the stored census, with the relation `holders` taken out as they were and put in as `members`. */
export function correctedSql(holders: string, members: string): string {
  return `
    select * from jsonb_to_recordset(census.groups)
      as stored(linked boolean, country text, accredited boolean, lists text[], holders bigint, total numeric)
    union all select ${FACTS}, -1, -total from ${holders} touched, lateral (
      select * from census_member where token_id = token.id and holder = touched.holder offset 0) member
    union all select ${FACTS}, 1, total from ${members} member`;
}

/**
 * An expression for the census as JSON. `grouping` is an expression for a `Grouping` as jsonb. Without a stored census
 * that can be corrected, it counts every holder.
 */
export function censusSql(grouping: string): string {
  const facts = `linked, case when (${grouping} -> 'country')::boolean then country end as country,
    accredited and (${grouping} -> 'accredited')::boolean as accredited,
    array(select name from unnest(lists) name where ${grouping} -> 'lists' ? name) as lists`;
  const corrected = groupedSql(correctedSql('holders', `(${presentMembersSql('holders')})`), facts);
  return `coalesce(
    (select (with holders as materialized (${TOUCHED_HOLDERS}) select ${corrected})
     from census where token_id = token.id and ${CORRECTABLE}),
    ${groupedSql(`select *, 1 as holders from (${ALL_MEMBERS}) member`, facts)})`;
}
