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

const BALANCES_NOW = 'select wallet, amount from balance where token_id = $2';
const BALANCES_THEN = `
  select leg.wallet, sum(leg.amount) as amount
  from transfer, lateral (values (receiver, transfer.amount::numeric), (sender, -transfer.amount)) as leg (wallet, amount)
  where token_id = $2 and time <= $3 and leg.wallet is not null
  group by leg.wallet
  having sum(leg.amount) > 0`;

/** One row a wallet that holds the token. */
const register: ExportKind = {
  columns: { ref: plain, name: plain, country: plain, accredited: plain, wallet: plain, balance: tokens },
  query: ({ issuerId, token, at }) => [
    `select ref, name, country, accredited, held.wallet, held.amount as balance
     from (${at === undefined ? BALANCES_NOW : BALANCES_THEN}) held
     left join wallet link on link.issuer_id = $1 and link.address = held.wallet
     left join investor on investor.id = link.investor_id
     order by ref, held.wallet`,
    [issuerId, token().id, ...(at === undefined ? [] : [at])],
  ],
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
  },
  query: ({ issuerId, token, from, until }) => [
    `select time, kind, sender as "from", giver.ref as "fromRef", receiver as "to", taker.ref as "toRef", amount,
       block_number as block, transaction_hash as transaction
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

const audit: ExportKind = {
  columns: {
    id: plain,
    at: time,
    actor: plain,
    actorId: plain,
    action: plain,
    subject: plain,
    details: json,
    operation: plain,
  },
  query: ({ issuerId, from, until }) => [
    `select id, at, actor_name as actor, actor_id as "actorId", action, subject, details, operation_id as operation
     from audit_entry
     where issuer_id = $1 and ($2::bigint is null or at >= to_timestamp($2))
       and ($3::bigint is null or at < to_timestamp($3))
     order by id`,
    [issuerId, from ?? null, until ?? null],
  ],
};

export const EXPORT_KINDS = { investors, register, transfers, audit };
export type ExportName = keyof typeof EXPORT_KINDS;
