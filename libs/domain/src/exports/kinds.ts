import { PAST_REGISTER, pastFactsSql, TRANSFER_POLICY_SQL } from '../history';
import { isoSql } from '../audit';
import { type ExportKind, json, plain, time, tokens } from './export-kind';

/** One row a wallet, in the layout that the import reads. Lost wallets and those being unlinked are left out. */
const investors: ExportKind = {
  columns: {
    ref: plain,
    name: plain,
    type: plain,
    wallet: plain,
    country: plain,
    kycLevel: plain,
    kycExpiresAt: time,
    accredited: plain,
    blocked: plain,
  },
  query: ({ issuerId }) => [
    `select ref, name, type, wallet.address as wallet, country, kyc_level as "kycLevel",
       kyc_expires_at as "kycExpiresAt", accredited, investor.blocked or coalesce(wallet.blocked, false) as blocked
     from investor
     left join wallet on wallet.investor_id = investor.id and wallet.replaced_by is null and not wallet.unlinking
     where investor.issuer_id = $1
     order by ref, wallet.position`,
    [issuerId],
  ],
};

const REGISTER_NOW = `
  select ref, name, country, accredited, balance.wallet, amount as balance
  from balance
  left join wallet link on link.issuer_id = $1 and link.address = balance.wallet
  left join investor on investor.id = link.investor_id
  where token_id = $2
  order by ref, balance.wallet`;

/** Names have no history, and are today's. */
const REGISTER_THEN = `
  select ref, name, facts.country, facts.accredited, past.wallet, past.amount as balance
  from (${PAST_REGISTER} offset 0) past
  left join investor on investor.id = past.investor_id
  left join ${pastFactsSql('$3')} facts on true
  order by ref, past.wallet`;

/** One row a wallet that holds the token. */
const register: ExportKind = {
  columns: { ref: plain, name: plain, country: plain, accredited: plain, wallet: plain, balance: tokens },
  query: ({ issuerId, token, at }) =>
    at === undefined ? [REGISTER_NOW, [issuerId, token().id]] : [REGISTER_THEN, [issuerId, token().id, at, null]],
};

const transfers: ExportKind = {
  columns: {
    time,
    kind: plain,
    from: plain,
    fromRef: plain,
    to: plain,
    toRef: plain,
    amount: tokens,
    block: plain,
    transaction: plain,
    policyVersion: plain,
  },
  query: ({ issuerId, token, from, until }) => [
    `select time, kind, sender as "from", giver.ref as "fromRef", receiver as "to", taker.ref as "toRef", amount,
       block_number as block, transaction_hash as transaction, ${TRANSFER_POLICY_SQL} as "policyVersion"
     from transfer
     left join wallet source on source.issuer_id = $1 and source.address = sender
     left join investor giver on giver.id = source.investor_id
     left join wallet target on target.issuer_id = $1 and target.address = receiver
     left join investor taker on taker.id = target.investor_id
     where token_id = $2 and ($3::bigint is null or time >= $3) and ($4::bigint is null or time < $4)
     order by block_number, log_index`,
    [issuerId, token().id, from ?? null, until ?? null],
  ],
};

/**
 * With all that `gatehouse audit verify` needs. A period runs from its first entry to its last without a gap, although
 * an entry of the worker's can be a little older than the one before it.
 */
const audit: ExportKind = {
  columns: {
    id: plain,
    at: plain,
    actor: plain,
    actorId: plain,
    action: plain,
    subject: plain,
    details: json,
    operation: plain,
    issuer: plain,
    sequence: plain,
    salts: plain,
    erased: json,
    previousHash: plain,
    hash: plain,
    registries: plain,
  },
  query: ({ issuerId, from, until }) => [
    `select id, ${isoSql('at')} as at, actor_name as actor, actor_id as "actorId", action, subject, details,
       operation_id as operation, issuer_id as issuer, sequence, encode(salts, 'hex') as salts, erased,
       encode(previous_hash, 'hex') as "previousHash", encode(hash, 'hex') as hash,
       (select string_agg(chain_id || ':' || address, ' ' order by chain_id)
        from registry join network on network.name = registry.network where registry.issuer_id = $1) as registries
     from audit_entry
     where issuer_id = $1
       and ($2::bigint is null
         or sequence >= (select min(sequence) from audit_entry where issuer_id = $1 and at >= to_timestamp($2)))
       and ($3::bigint is null
         or sequence <= (select max(sequence) from audit_entry where issuer_id = $1 and at < to_timestamp($3)))
     order by sequence`,
    [issuerId, from ?? null, until ?? null],
  ],
};

/** One row a reason. That of a refused transfer names the party that it is about, or else the receiver. */
const violations: ExportKind = {
  columns: {
    ref: plain,
    name: plain,
    wallet: plain,
    balance: tokens,
    code: plain,
    rule: plain,
    group: plain,
    message: plain,
    since: time,
    sinceExact: plain,
  },
  query: ({ issuerId, token }) => [
    `select ref, name, wallet, balance, code, rule, "group", message, since, "sinceExact" from (
       select key, ref, name, coalesce(reason.wallet, substring(key from '^w(.*)')) as wallet, balance::numeric, code, rule,
         "group", message, since, "sinceExact"
       from violation
       cross join jsonb_to_recordset(reasons)
         as reason(code text, rule text, wallet text, "group" text, message text, since bigint, "sinceExact" boolean)
       left join investor on issuer_id = $1 and ref = substring(key from '^i(.*)')
       where token_id = $2
       union all
       select key, ref, name, at_fault.wallet, null, code, rule, null, format('Transaction %s: %s', transaction_hash, message),
         time, true
       from refused_transfer
       cross join jsonb_to_recordset(reasons) as reason(code text, rule text, party text, message text)
       cross join lateral (select case party when 'sender' then sender else receiver end::text as wallet) at_fault
       left join wallet link on link.issuer_id = $1 and link.address = at_fault.wallet
       left join investor on investor.id = link.investor_id
       where token_id = $2) reasons
     order by key, code, rule, wallet`,
    [issuerId, token().id],
  ],
};

const suspiciousActivity: ExportKind = {
  columns: {
    id: plain,
    recordedAt: time,
    ground: plain,
    ref: plain,
    name: plain,
    caseId: plain,
    reason: plain,
    recordedBy: plain,
    subject: json,
    holdings: json,
    evidence: json,
  },
  query: ({ issuerId, from, until }) => [
    `select id, date_trunc('second', recorded_at) as "recordedAt", ground, ref, case_id as "caseId", reason,
       coalesce(subject #>> '{investor,name}', subject #>> '{application,name}') as name,
       recorded_by ->> 'name' as "recordedBy", subject, holdings, evidence
     from suspicious_activity
     where issuer_id = $1 and ($2::bigint is null or recorded_at >= to_timestamp($2))
       and ($3::bigint is null or recorded_at < to_timestamp($3))
     order by position`,
    [issuerId, from ?? null, until ?? null],
  ],
};

export const EXPORT_KINDS = {
  'suspicious-activity': suspiciousActivity,
  violations,
  investors,
  register,
  transfers,
  audit,
};
export type ExportName = keyof typeof EXPORT_KINDS;
