// The one statement that reads all that a verdict depends on. Being one, it sees one moment of the database.
// `offset 0` keeps a look-up a look-up: the planner, which expects 100 parties, would else hash a whole register.

import type { Claim, GroupFacts, Grouping } from '@gatehouse/modules';
import { APPROVAL_SQL, type ApprovalRow, pairsSql } from '../approvals';
import { frozenSql } from '../controls';
import { type LockupRows, lockupsSql } from '../lockups';
import { inSyncSql, rebuildingSql } from '../sync';
import { openTasksSql, PAUSED_SQL, SUPPLY_SQL } from '../tokens';

export interface InvestorRow extends GroupFacts {
  ref: string;
  kycLevel: number;
  kycExpiresAt: number | null;
  claims: Claim[] | null;
  holding: string;
  dates: [canSendAfter: number | null, canReceiveAfter: number | null] | null;
  lockups: LockupRows;
}

export interface PartyRow {
  address: string;
  blocked: boolean;
  balance: string;
  frozen: string;
  investor: InvestorRow | null;
  cells: [rule: string, key: string, value: string][] | null;
}

export interface StateRow {
  activationId: string | null;
  paused: boolean;
  supply: string;
  inSync: boolean;
  rebuilding: boolean;
  halted: string | null;
  block: string | null;
  time: string | null;
  parties: PartyRow[] | null;
  approvals: ApprovalRow[] | null;
  census: (GroupFacts & { linked: boolean; holders: number; total: string })[] | null;
}

const seconds = (column: string): string => `floor(extract(epoch from ${column}))`;

const INVESTOR = `json_build_object(
  'ref', investor.ref, 'country', investor.country, 'accredited', investor.accredited, 'lists', investor.lists,
  'kycLevel', investor.kyc_level, 'kycExpiresAt', ${seconds('investor.kyc_expires_at')},
  'claims', (
    select json_agg(json_build_object(
      'topic', (select name from claim_label where number = claim.topic),
      'attester', (select name from claim_label where number = claim.attester),
      'expiresAt', ${seconds('claim.expires_at')}))
    from claim where claim.investor_id = investor.id and (claim.token_id is null or claim.token_id = token.id)),
  'holding', (
    select coalesce(sum((select amount from balance where token_id = token.id and balance.wallet = own.address)), 0)::text
    from wallet own where own.investor_id = investor.id),
  'dates', (
    select json_build_array(${seconds('can_send_after')}, ${seconds('can_receive_after')})
    from holder_terms where token_id = token.id and investor_id = investor.id),
  'lockups', ${lockupsSql('investor.id::text')})`;

/** A block that only the chain has, made by hand, counts until its lifting is accepted. */
const BLOCKED = `coalesce(wallet.blocked or wallet.replaced_by is not null or investor.blocked, false) or (
  exists (select from chain_fact
    where scope = token.registry_id and kind = 'record' and subject = party.address and value @> '{"blocked": true}' offset 0)
  and not exists (select from ${openTasksSql('unblock', 'party.address')} offset 0))`;

/** An empty wallet that is being unlinked is nobody's already. One that tokens have reached will keep its link. */
const LINKED = `(investor.id is not null and not (wallet.unlinking and held.amount is null))`;

const CELLS = `(
  select json_agg(json_build_array(need.rule, fact.key::text, fact.value) order by fact.key)
  from json_to_recordset($4) as need(rule text, kind text, "fromKey" numeric), lateral (
    select key, value from chain_fact
    where scope = token.id and kind = need.kind and key >= need."fromKey"
      and subject = case when ${LINKED} then investor.id::text else party.subject end offset 0) fact)`;

const PARTIES = `(
  select json_agg(json_build_object(
    'address', party.address, 'blocked', ${BLOCKED}, 'balance', coalesce(held.amount, 0)::text,
    'frozen', ${frozenSql('party.address')}, 'investor', case when ${LINKED} then ${INVESTOR} end, 'cells', ${CELLS}))
  from json_to_recordset($2) as party(address text, subject text)
  left join lateral (select * from wallet where issuer_id = token.issuer_id and address = party.address offset 0) wallet on true
  left join lateral (select * from investor where id = wallet.investor_id offset 0) investor on true
  left join lateral (select amount from balance where token_id = token.id and balance.wallet = party.address offset 0) held on true)`;

function censusSql({ country, accredited, lists }: Grouping): string {
  return `(
    select json_agg(groups) from (
      select holding.investor_id is not null as linked, ${country ? 'investor.country' : 'null::text'} as country,
        ${accredited ? 'coalesce(investor.accredited, false)' : 'false'} as accredited,
        ${lists.length > 0 ? 'array(select name from unnest($5::text[]) name where name = any(investor.lists))' : '$5::text[]'} as lists,
        count(*) as holders, sum(holding.total)::text as total
      from (
        select wallet.investor_id, sum(balance.amount) as total from balance
        left join wallet on wallet.issuer_id = $6 and wallet.address = balance.wallet
        where balance.token_id = $1
        group by wallet.investor_id, case when wallet.investor_id is null then balance.wallet end) holding
      left join investor on investor.id = holding.investor_id
      group by 1, 2, 3, 4) groups)`;
}

/**
 * $1 is the token's id, and $2 to $4 are JSON: the parties, the pairs whose approvals matter, and the cells that the
 * rules need. With a census, $5 is the lists that it tells apart and $6 the issuer's id.
 */
export function stateStatement(census: Grouping | null): string {
  return `
    select token.activation_id as "activationId", ${PAUSED_SQL} as paused, ${SUPPLY_SQL} as supply,
      ${inSyncSql('token')} as "inSync", ${rebuildingSql('token')} as rebuilding,
      network.halted, network.indexed_block as block, network.indexed_time as time,
      ${PARTIES} as parties,
      (select json_agg(${APPROVAL_SQL}) from ${pairsSql('$3')}) as approvals,
      ${census ? `coalesce(${censusSql(census)}, '[]')` : 'null'} as census
    from token left join network on network.name = token.network where token.id = $1`;
}
