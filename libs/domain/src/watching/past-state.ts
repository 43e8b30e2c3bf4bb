import {
  type CensusRow,
  type Facts,
  type GroupFacts,
  type InvestorState,
  investorState,
  type WalletState,
} from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { factsBeforeSql } from '../history';
import { subjectOfWallet } from '../lots';
import type { TokenRef } from '../tokens';

/** What each wallet has gained in the transfers that are still to be judged. The ledger has those already. */
export type LaterGains = Map<string, bigint>;

/** In all statements, $1 is the token's id, $2 the issuer's, and $3 the moment before which facts count. */
const END = 'to_timestamp($3::float8)';

/** The wallets as they were, of which `condition` holds. */
const pastWallets = (condition: string): string => `
  select address, investor_id, blocked or replaced_by is not null as blocked from wallet
  where issuer_id = $2 and ${condition} and since < ${END}
  union all select address, investor_id, blocked or replaced_by is not null from wallet_history
  where issuer_id = $2 and ${condition} and since < ${END} and until >= ${END}`;

const seconds = (column: string): string => `floor(extract(epoch from ${column}))`;
const balanceOf = (wallet: string): string =>
  `coalesce((select amount from balance where token_id = $1 and wallet = ${wallet}), 0)::text`;

const CLAIMS = `(
  select coalesce(json_agg(json_build_object(
    'topic', (select name from claim_label where number = topic),
    'attester', (select name from claim_label where number = attester), 'expiresAt', ${seconds('expires_at')})), '[]')
  from (
    select distinct on (id) * from (
      select claim_id as id, topic, attester, token_id, expires_at, created_at, until from claim_history
      where investor_id = investor.id
      union all select id, topic, attester, token_id, expires_at, created_at, 'infinity' from claim
      where investor_id = investor.id) versions
    where created_at < ${END} and until >= ${END} and (token_id is null or token_id = $1) order by id, until) held)`;

const PARTIES = `
  select party.address, ${balanceOf('party.address')} as balance, coalesce(link.blocked or past.blocked, false) as blocked,
    case when investor.id is not null then json_build_object(
      'id', investor.id::text, 'ref', investor.ref,
      'facts', json_build_object('country', past.country, 'accredited', past.accredited, 'lists', past.lists,
        'kycLevel', past.kyc_level, 'kycExpiresAt', ${seconds('past.kyc_expires_at')}, 'claims', ${CLAIMS}),
      'canSendAfter', ${seconds('can_send_after')}, 'canReceiveAfter', ${seconds('can_receive_after')},
      'balances', (select json_object_agg(own.address, ${balanceOf('own.address')})
        from (${pastWallets('investor_id = investor.id')}) own)) end as investor
  from unnest($4::text[]) as party(address)
  left join lateral (${pastWallets('address = party.address')} limit 1) link on true
  left join investor on investor.id = link.investor_id
  left join ${factsBeforeSql(END)} past on true
  left join holder_terms on holder_terms.token_id = $1 and holder_terms.investor_id = investor.id`;

const CENSUS = `
  select case when investor.id is not null
      then jsonb_build_object('country', past.country, 'accredited', past.accredited, 'lists', past.lists) end as facts,
    count(*)::integer as holders, sum(total)::text as total
  from (
    select link.investor_id, sum(held.amount) as total
    from (select wallet, amount::numeric from balance where token_id = $1
      union all select key, -value::numeric from json_each_text($4)) held
    left join lateral (${pastWallets('address = held.wallet')} limit 1) link on true
    group by link.investor_id, case when link.investor_id is null then held.wallet end having sum(held.amount) > 0) holding
  left join investor on investor.id = holding.investor_id
  left join ${factsBeforeSql(END)} past on true
  group by 1`;

interface PartyRow {
  address: string;
  balance: string;
  blocked: boolean;
  investor:
    | (Pick<InvestorState, 'ref' | 'canSendAfter' | 'canReceiveAfter'> & {
        id: string;
        facts: Facts;
        balances: Record<string, string>;
      })
    | null;
}

export interface PastParties {
  wallets: Map<string, WalletState>;
  /** By the key that rules count them under. */
  investors: Map<string, InvestorState>;
}

/** These wallets with the facts from just before `at`, and the balances from before the transfers that are left. */
export async function readPastParties(
  manager: EntityManager,
  token: TokenRef,
  at: number,
  addresses: string[],
  later: LaterGains,
): Promise<PastParties> {
  const before = (wallet: string, now: string): bigint => BigInt(now) - (later.get(wallet) ?? 0n);
  const parties: PastParties = { wallets: new Map(), investors: new Map() };
  for (const row of await sql<PartyRow>(manager, PARTIES, [token.id, token.issuerId, at, addresses])) {
    const { address, blocked } = row;
    const { id = subjectOfWallet(address), balances = { [address]: row.balance }, ...known } = row.investor ?? {};
    const holding = Object.entries(balances).reduce((sum, [wallet, now]) => sum + before(wallet, now), 0n);
    const investor = parties.investors.get(id) ?? investorState({ ...known, holding });
    parties.investors.set(id, investor);
    parties.wallets.set(address, { address, blocked, balance: before(address, row.balance), frozen: 0n, investor });
  }
  return parties;
}

export async function readPastCensus(
  manager: EntityManager,
  token: TokenRef,
  at: number,
  later: LaterGains,
): Promise<CensusRow[]> {
  const gains = JSON.stringify(Object.fromEntries([...later].map(([wallet, gain]) => [wallet, gain.toString()])));
  const rows = await sql<{ facts: GroupFacts | null; holders: number; total: string }>(manager, CENSUS, [
    token.id,
    token.issuerId,
    at,
    gains,
  ]);
  return rows.map((row) => ({ ...row, total: BigInt(row.total) }));
}
