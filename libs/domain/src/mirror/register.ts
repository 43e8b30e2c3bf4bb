import { NEVER, type WalletRecord } from '@gatehouse/chain';
import { countryNumber } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { FactValues } from '../ledger';

export interface WalletPair {
  address: string;
  /** Null: the database does not have this wallet on this investor, but the chain does. */
  wanted: { blocked: boolean; replacedBy: string | null; unlinking: boolean } | null;
  actual: WalletRecord | null;
  /** The ledger shows tokens in it. */
  funded: boolean;
}

export type InvestorFacts = Omit<WalletRecord, 'blocked' | 'lost'>;

/** An investor as the database wants it, beside what the chain has. Lost wallets come in the order of recovery. */
export interface InvestorPair {
  facts: InvestorFacts;
  wallets: WalletPair[];
}

type InvestorRow = Omit<InvestorFacts, 'country'> & { country: string | null; wallets: WalletPair[] };

/** A number that only the chain knows is an investor with no facts and no wallets. */
export async function readInvestors(
  manager: EntityManager,
  registryId: string,
  investorIds: string[],
): Promise<Map<string, InvestorPair>> {
  const rows = await sql<InvestorRow>(
    manager,
    `select number as investor, coalesce(kyc_level, 0) as "kycLevel", country, coalesce(accredited, false) as accredited,
       coalesce(floor(extract(epoch from kyc_expires_at)), 0)::float8 as "kycExpiresAt",
       (select trunc(coalesce(sum(2::numeric ^ bit), 0))::text from allowlist
        where issuer_id = investor.issuer_id and name = any(investor.lists)) as lists,
       (select coalesce(json_agg(json_build_object(
            'address', own.address,
            'wanted', own.wanted,
            'actual', (select value from chain_fact where scope = $1 and kind = 'record' and subject = own.address),
            'funded', exists (select from token join balance on token_id = token.id and wallet = own.address
                              where token.issuer_id = registry.issuer_id and registry_id = $1))
          order by own.recovery_order, own.address), '[]')
        from (
          select address::text, recovery_order, json_build_object('blocked', investor.blocked or blocked or replaced_by is not null,
              'replacedBy', replaced_by, 'unlinking', unlinking) as wanted
            from wallet where investor_id = investor.id
          union all
          select subject, null, null from chain_fact
            where scope = $1 and kind = 'record' and value ->> 'investor' = number
              and not exists (select from wallet where investor_id = investor.id and address = subject)) own) as wallets
     from registry cross join unnest($2::text[]) as number
     left join investor on investor.issuer_id = registry.issuer_id
       and investor.id = case when number::numeric < 2 ^ 63::numeric then number::bigint end
     where registry.id = $1`,
    [registryId, investorIds],
  );
  return new Map(
    rows.map(({ wallets, country, ...facts }) => [
      facts.investor,
      { facts: { ...facts, country: countryNumber(country) }, wallets },
    ]),
  );
}

export function sameFacts(wanted: InvestorFacts, actual: WalletRecord | null): boolean {
  return (
    actual?.investor === wanted.investor &&
    actual.kycLevel === wanted.kycLevel &&
    actual.kycExpiresAt === wanted.kycExpiresAt &&
    actual.country === wanted.country &&
    actual.accredited === wanted.accredited &&
    actual.lists === wanted.lists
  );
}

/** Of these wallets, the ones that should be blocked: by themselves, with their investor, or as lost. */
export async function wantedBlocked(manager: EntityManager, issuerId: string, wallets: string[]): Promise<Set<string>> {
  const rows = await sql<{ address: string }>(
    manager,
    `select address from wallet left join investor on investor.id = investor_id
     where wallet.issuer_id = $1 and address = any($2) and (wallet.blocked or investor.blocked or replaced_by is not null)`,
    [issuerId, wallets],
  );
  return new Set(rows.map(({ address }) => address));
}

export type ClaimEntry = FactValues['claim'] & { investor: string };

/** The writes that would make the chain's claims of these investors equal the database's; expiry 0 removes one. */
export function claimDifferences(
  manager: EntityManager,
  registryId: string,
  investorIds: string[],
): Promise<ClaimEntry[]> {
  return sql<ClaimEntry>(
    manager,
    `with wanted as (
       select investor_id::text as investor, topic::float8, attester::float8, coalesce(token.number, 0)::float8 as scope,
         case when expires_at is null then ${NEVER} else floor(extract(epoch from expires_at)) end as until
       from claim left join token on token.id = token_id
       where investor_id = any($2::bigint[]) and (token.id is null or token.registry_id = $1 or $1 = any(further_registries))),
     actual as (
       select subject as investor, claim.* from chain_fact,
         jsonb_to_record(value) as claim(topic float8, attester float8, scope float8, "expiresAt" float8)
       where chain_fact.scope = $1 and kind = 'claim' and subject = any($2::bigint[]::text[])),
     compared as (
       select investor, topic, attester, scope, actual."expiresAt" as actual,
         coalesce(until, 0)::float8 as "expiresAt"
       from wanted full join actual using (investor, topic, attester, scope))
     select investor, topic, attester, scope, "expiresAt" from compared where "expiresAt" <> coalesce(actual, 0)
     order by "expiresAt"`,
    [registryId, investorIds],
  );
}

export type DatesEntry = FactValues['holder-dates'] & { investor: string };

/** The writes that would make the chain's holder dates of these investors equal the database's. */
export function dateDifferences(manager: EntityManager, tokenId: string, investorIds: string[]): Promise<DatesEntry[]> {
  return sql<DatesEntry>(
    manager,
    `with compared as (
       select investor, value,
         coalesce(floor(extract(epoch from can_send_after)), 0)::float8 as "canSendAfter",
         coalesce(floor(extract(epoch from can_receive_after)), 0)::float8 as "canReceiveAfter"
       from unnest($2::text[]) as investor
       left join holder_terms on token_id = $1 and investor_id = investor::bigint
       left join chain_fact on scope = $1 and kind = 'holder-dates' and subject = investor)
     select distinct investor, "canSendAfter", "canReceiveAfter" from compared
     where "canSendAfter" <> coalesce((value ->> 'canSendAfter')::float8, 0)
       or "canReceiveAfter" <> coalesce((value ->> 'canReceiveAfter')::float8, 0)`,
    [tokenId, investorIds],
  );
}
