import { formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { StoredInvestor } from '../investors';
import { networkNow } from '../networks';
import { Mentions } from './mentions';
import { isUnderReview, UNDER_REVIEW } from './onboarding-data';
import { undecidedPayments, unfinishedDealings } from './dealings';
import { proposalsAbout } from './proposals';
import { readRetention } from './retention';

const DAY = 86_400;

export const OBSTACLE_CODES = [
  'holds-tokens',
  'payment-due',
  'work-under-way',
  'ledger-unavailable',
  'named-in-policy',
  'proposal-pending',
  'under-review',
  'retention',
] as const;

export interface Obstacle {
  code: (typeof OBSTACLE_CODES)[number];
  message: string;
}

export interface Erasability {
  erasable: boolean;
  obstacles: Obstacle[];
  /** Null while the investor holds tokens. */
  retainedUntil: string | null;
}

/** Its wallets, and those that it had and that are nobody else's now. */
async function walletsEver(manager: EntityManager, issuerId: string, { id }: StoredInvestor): Promise<string[]> {
  const rows = await sql<{ address: string }>(
    manager,
    `select address from wallet where investor_id = $2
     union
     select address from wallet_history past where investor_id = $2 and not exists (
       select from wallet where issuer_id = $1 and address = past.address and investor_id is not null)`,
    [issuerId, id],
  );
  return rows.map(({ address }) => address);
}

export async function mentionsOf(
  manager: EntityManager,
  issuerId: string,
  investor: StoredInvestor,
  pseudonym: string,
): Promise<Mentions> {
  return new Mentions(investor, await walletsEver(manager, issuerId, investor), pseudonym);
}

/** One statement, so that work cannot slip from the queue into the ledger between two looks. */
const STANDING = `
  with own as (select address::text from wallet where investor_id = $2::bigint),
  tokens as (select * from token where issuer_id = $1)
  select 'holds-tokens' as code, 'The investor holds ' || symbol || '.' as message from tokens
    where exists (select from balance where token_id = tokens.id and wallet in (table own) and amount > 0)
  union all
  select distinct 'payment-due', 'The distribution ' || distribution.id || ' has not paid the investor, and has not ended.'
    from distribution_share share join distribution on distribution.id = distribution_id
    where investor_id = $2::bigint and gross > tax and not finished and not exists (select from chain_fact
      where scope = token_id and kind = 'distribution.payment' and subject = distribution.id::text and key = share.position)
  union all
  select distinct 'work-under-way', 'The operation ' || operation_id || ' has not ended.'
    from registry join chain_task task on registry_id = registry.id and status in ('pending', 'submitted', 'mined')
    where issuer_id = $1 and (subject = $2::text or subject in (table own) or payload ->> 'to' in (table own))
  union all
  select 'ledger-unavailable', 'The ledger of ' || symbol || ' is halted, or is being read again.' from tokens
    where exists (select from network where name = tokens.network and halted is not null)
      or exists (select from watched_contract where scope in (tokens.id, tokens.registry_id) and backfill_from is not null)
  union all
  select 'named-in-policy', format('Version %s of the policy of %s exempts the investor, and is or may come into force.',
      version, symbol)
    from tokens join policy on token_id = tokens.id
    where body::jsonb @> jsonb_build_object('rules', jsonb_build_array(jsonb_build_object('exempt', jsonb_build_array($3::text))))
      and (exists (select from policy_activation where id = tokens.activation_id and version = policy.version)
        or exists (select from policy_schedule where token_id = tokens.id and version = policy.version and status = 'scheduled')
        or exists (select from chain_task where registry_id = tokens.registry_id and token_id = tokens.id
          and kind = 'policy' and status in ('pending', 'submitted')))
  limit 100`;

/** The retention runs from the last move of any wallet that was ever the investor's, or else from its creation. */
async function retentionOf(
  manager: EntityManager,
  issuerId: string,
  investor: StoredInvestor,
): Promise<{ until: number; now: number }> {
  const [row] = await sql<{ lastMove: number | null; clock: string | null }>(
    manager,
    `with ever as (select address from wallet where investor_id = $2
                   union select address from wallet_history where investor_id = $2)
     select (select max(time)::float8 from token join transfer on token_id = token.id
             where issuer_id = $1 and amount > 0 and (sender in (table ever) or receiver in (table ever))) as "lastMove",
       (select max(indexed_time) from registry join network on name = network where issuer_id = $1) as clock`,
    [issuerId, investor.id],
  );
  const { days } = await readRetention(manager, issuerId);
  const now = networkNow(row?.clock ?? null);
  const since = Math.max(Math.floor(investor.createdAt.getTime() / 1000), row?.lastMove ?? 0);
  return { until: Math.min(since, now) + days * DAY, now };
}

export async function erasabilityOf(
  manager: EntityManager,
  issuerId: string,
  investor: StoredInvestor,
  mentions: Mentions,
): Promise<Erasability> {
  const obstacles = await sql<Obstacle>(manager, STANDING, [issuerId, investor.id, investor.ref]);
  for (const { id, pending } of await proposalsAbout(manager, issuerId, mentions)) {
    const message = `The proposal ${id} awaits approval, and names the investor or holds a file that may.`;
    if (pending) obstacles.push({ code: 'proposal-pending', message });
  }
  obstacles.push(...(await unfinishedDealings(manager, investor.id)));
  obstacles.push(...(await undecidedPayments(manager, issuerId, mentions)));
  if (await isUnderReview(manager, issuerId, investor.ref)) obstacles.push(UNDER_REVIEW);
  if (obstacles.some(({ code }) => code === 'holds-tokens')) return { erasable: false, obstacles, retainedUntil: null };

  const { until, now } = await retentionOf(manager, issuerId, investor);
  const retainedUntil = formatTime(until);
  if (until > now)
    obstacles.push({ code: 'retention', message: `The investor's data is kept until ${retainedUntil}.` });
  return { erasable: obstacles.length === 0, obstacles, retainedUntil };
}
