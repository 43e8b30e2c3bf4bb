// The one statement that reads all that a verdict depends on. Being one, it sees one moment of the database.
// `offset 0` keeps a look-up a look-up: the planner, which expects 100 parties, would else hash a whole register.
// A party is kept between checks, so it may depend only on tables and subjects that the journal covers.

import type { Claim, GroupFacts } from '@gatehouse/modules';
import { APPROVAL_SQL, type ApprovalRow, pairsSql } from '../approvals';
import { censusSql } from '../census';
import { frozenSql } from '../controls';
import { type Bookmark, continuesSql, entriesSinceSql, ERA_SQL, ownerSql } from '../journal';
import { type LockupRows, lockupsSql } from '../lockups';
import { activationStampSql } from '../policies';
import { inSyncSql, rebuildingSql } from '../sync';
import { factsSql, openTasksSql, PAUSED_SQL, SUPPLY_SQL } from '../tokens';

export interface InvestorRow extends GroupFacts {
  id: string;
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
  /** It is the sender of an approval. */
  approves: boolean;
  unlinking: boolean | null;
  investor: InvestorRow | null;
  cells: [rule: string, key: string, value: string][] | null;
}

export interface GroupRow extends GroupFacts {
  linked: boolean;
  holders: number;
  total: string;
}

export interface StateRow {
  activationId: string | null;
  activationStamp: string | null;
  paused: boolean;
  supply: string;
  inSync: boolean;
  rebuilding: boolean;
  ledgerFault: string | null;
  halted: string | null;
  block: string | null;
  time: string | null;
  bookmark: Bookmark;
  /** Since the last reading, each wallet with the investor who has it now. Null if the journal cannot tell. */
  touched: [subject: string | null, owner: string | null, counts: boolean][] | null;
  parties?: PartyRow[] | null;
  approvals?: ApprovalRow[] | null;
  census?: GroupRow[];
}

const seconds = (column: string): string => `floor(extract(epoch from ${column}))`;

const INVESTOR = `json_build_object(
  'id', investor.id::text, 'ref', investor.ref, 'country', investor.country, 'accredited', investor.accredited, 'lists', investor.lists,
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
  and not exists (select from ${openTasksSql('unblock', 'party.address')} offset 0))
  or token.standard is not null and exists (select from ${factsSql('frozen-wallet', 'party.address')} offset 0)`;

/** An empty wallet that is being unlinked is nobody's already. One that tokens have reached will keep its link. */
const LINKED = `(investor.id is not null and not (wallet.unlinking and held.amount is null))`;

const CELLS = `(
  select json_agg(json_build_array(need.rule, fact.key::text, fact.value) order by fact.key)
  from json_to_recordset($6) as need(rule text, kind text, "fromKey" numeric), lateral (
    select key, value from chain_fact
    where scope = token.id and kind = need.kind and key >= need."fromKey"
      and subject = case when ${LINKED} then investor.id::text else party.subject end offset 0) fact)`;

const APPROVES = `exists (select from ${factsSql('approval', 'party.address')} offset 0)
  or exists (select from ${openTasksSql('approval', 'party.address')} offset 0)`;

const PARTIES = `(
  select json_agg(json_build_object(
    'address', party.address, 'blocked', ${BLOCKED}, 'balance', coalesce(held.amount, 0)::text,
    'frozen', ${frozenSql('party.address')}, 'approves', ${APPROVES}, 'unlinking', wallet.unlinking,
    'investor', case when ${LINKED} then ${INVESTOR} end, 'cells', ${CELLS}))
  from json_to_recordset($4) as party(address text, subject text)
  left join lateral (select * from wallet where issuer_id = token.issuer_id and address = party.address offset 0) wallet on true
  left join lateral (select * from investor where id = wallet.investor_id offset 0) investor on true
  left join lateral (select amount from balance where token_id = token.id and balance.wallet = party.address offset 0) held on true)`;

/** Past this many entries, reading the parties anew is cheaper than learning which have changed. */
const MOST_TOUCHED = 5000;

const TOUCHED = `case when ${continuesSql('$2', '$3::pg_snapshot')} then (
  select case when count(*) < ${MOST_TOUCHED}
    then coalesce(json_agg(json_build_array(subject, ${ownerSql('entry.subject')}, counts)), '[]') end
  from (${entriesSinceSql('$3::pg_snapshot')} limit ${MOST_TOUCHED}) entry) end`;

function stateStatement(name: string, columns: string[]): { name: string; text: string } {
  const text = `
    select token.activation_id as "activationId", ${activationStampSql('token.activation_id')} as "activationStamp",
      ${PAUSED_SQL} as paused, ${SUPPLY_SQL} as supply,
      ${inSyncSql('token')} as "inSync", ${rebuildingSql('token')} as rebuilding,
      token.ledger_fault as "ledgerFault", network.halted, network.indexed_block as block, network.indexed_time as time,
      json_build_object('era', ${ERA_SQL}, 'seen', pg_current_snapshot()::text) as bookmark,
      ${[`${TOUCHED} as touched`, ...columns].join(', ')}
    from token left join network on network.name = token.network where token.id = $1`;
  return { name, text };
}

const LOADED = [`${PARTIES} as parties`, `(select json_agg(${APPROVAL_SQL}) from ${pairsSql('$5')}) as approvals`];

// Setting up a plan takes longer than running it, so each statement has only the parts that are asked for.

/** $1 is the token's id, and $2 and $3 are the bookmark of the last reading. */
export const CHANGES_ONLY = stateStatement('token-changes', []);

/** $4 to $6 are JSON: the parties, the pairs whose approvals matter, and the cells that the rules need. */
export const WITH_PARTIES = stateStatement('token-state', LOADED);

/** $7 is the grouping. */
export const WITH_CENSUS = stateStatement('token-census', [...LOADED, `${censusSql('$7::jsonb')} as census`]);
