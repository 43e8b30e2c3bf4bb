import { formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { DomainError } from '../common';
import { sql } from '../database';
import { findInvestor, investorView, type InvestorView, type StoredInvestor, timeOrNull } from '../investors';
import { endOfSql } from './moment';

const FACTS = 'type, country, kyc_level, kyc_expires_at, accredited, blocked, lists';
const END = endOfSql('$2');

export interface PastClaim {
  topic: string;
  attester: string;
  token: string | null;
  expiresAt: string | null;
}

/** Names have no history, so `name` is today's. */
export type PastInvestorView = InvestorView & { claims: PastClaim[] };

/** A lateral subquery: the facts that the row `investor` had at the end of the second `at`. */
export function pastFactsSql(at: string): string {
  return factsBeforeSql(endOfSql(at));
}

/** As `pastFactsSql`, just before a `timestamptz`. */
export function factsBeforeSql(end: string): string {
  const current = FACTS.replace(/\w+/g, 'investor.$&');
  return `lateral (
    select ${FACTS} from (
      select until, ${FACTS} from investor_history where investor_id = investor.id and until >= ${end}
      union all select 'infinity', ${current}) versions
    order by until limit 1)`;
}

const PAST_WALLETS = `
  select coalesce(json_agg(json_build_object(
    'address', address, 'position', position, 'blocked', blocked, 'replacedBy', replaced_by, 'unlinking', false)
    order by replaced_by is not null, position, address), '[]')
  from (
    select address, position, blocked, replaced_by from wallet where investor_id = $1 and since < ${END}
    union all select address, position, blocked, replaced_by from wallet_history
    where investor_id = $1 and since < ${END} and until >= ${END}) linked`;

const LAST_CHANGE = `greatest(investor.created_at,
  (select max(until) from investor_history where investor_id = $1 and until < ${END}),
  (select max(since) from wallet where investor_id = $1 and since < ${END}),
  (select max(changed) from wallet_history, unnest(array[since, until]) changed where investor_id = $1 and changed < ${END}))`;

const PAST_CLAIMS = `
  select distinct on (id) (select name from claim_label where number = topic) as topic,
    (select name from claim_label where number = attester) as attester,
    (select symbol from token where token.id = token_id) as token, extract(epoch from expires_at)::float8 as "expiresAt"
  from (
    select claim_id as id, topic, attester, token_id, expires_at, created_at, until from claim_history where investor_id = $1
    union all select id, topic, attester, token_id, expires_at, created_at, 'infinity' from claim where investor_id = $1) versions
  where created_at < ${END} and until >= ${END} order by id, until`;

export async function readPastInvestor(
  manager: EntityManager,
  issuerId: string,
  ref: string,
  at: number,
): Promise<PastInvestorView> {
  const today = await findInvestor(manager, issuerId, ref);
  const [then] = await sql<Partial<StoredInvestor>>(
    manager,
    `select past.type, past.country, past.kyc_level as "kycLevel",
       extract(epoch from past.kyc_expires_at)::float8 as "kycExpiresAt", past.accredited, past.blocked, past.lists,
       (${PAST_WALLETS}) as wallets, ${LAST_CHANGE} as "updatedAt"
     from investor, ${pastFactsSql('$2')} past where investor.id = $1 and investor.created_at < ${END}`,
    [today.id, at],
  );
  if (!then) {
    const message = `There was no investor ${JSON.stringify(ref)} yet at ${formatTime(at)}.`;
    throw new DomainError('not-found', 'investor-not-found', message);
  }
  const claims = await sql<Omit<PastClaim, 'expiresAt'> & { expiresAt: number | null }>(manager, PAST_CLAIMS, [
    today.id,
    at,
  ]);
  return {
    ...investorView({ ...today, ...then }),
    claims: claims.map((claim) => ({ ...claim, expiresAt: timeOrNull(claim.expiresAt) })),
  };
}

/** For an erasure, after its last write: that write has itself put the old values here. */
export async function forgetHistory(manager: EntityManager, investorId: string): Promise<void> {
  await sql(
    manager,
    `with facts as (delete from investor_history where investor_id = $1),
     wallets as (delete from wallet_history where investor_id = $1)
     delete from claim_history where investor_id = $1`,
    [investorId],
  );
}
