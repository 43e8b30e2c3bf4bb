import { sqlMigration } from '../sql-migration';

/** The columns by which the worker follows a row up. A row is due from `due_at`, once its operation has ended. */
export const FOLLOWED_UP = `
    status text not null,
    cause jsonb, -- why a person has to decide
    operation_id uuid, -- the last one that was queued for it
    due_at timestamptz,
    attempts integer not null default 0, -- since the status changed
    last_error text,
    stuck boolean not null default false,
    created_at timestamptz not null default now(),
    updated_at timestamptz not null default now()`;

/**
 * An operation that has ended is open again after a deep reorg, and may end otherwise. `statements` take the rows that
 * it belongs to back to the status in which the worker waits for it.
 */
export function followReopened(table: string, statements: string): string {
  return `
  create index on ${table} (operation_id);
  create function reopen_${table}() returns trigger language plpgsql as $$
  begin
    ${statements}
    return null;
  end $$;
  create trigger reopen_${table} after update of status on operation for each row
    when (old.status in ('confirmed', 'failed') and new.status <> old.status) execute function reopen_${table}();`;
}

export const REOPENED = 'cause = null, due_at = now(), attempts = 0, stuck = false, updated_at = now()';

const REOPEN_PAYMENT = `
    update bank_payment set status = 'minting', ${REOPENED}
    where operation_id = new.id and (status = 'minted' or status = 'queued' and cause ->> 'code' = 'mint-failed');`;

export const orders = sqlMigration(
  1160,
  'orders',
  `
  create table bank (
    issuer_id uuid primary key references issuer,
    cidrs text[] not null check (cardinality(cidrs) > 0),
    sealed_secret bytea not null,
    previous_secret bytea,
    previous_until timestamptz,
    created_at timestamptz not null default now()
  );

  create table bank_order (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    token_id uuid not null references token,
    investor_id bigint references investor, -- null: the policy admits a wallet of nobody
    wallet address not null,
    amount numeric not null, -- in token units
    price numeric not null,
    total numeric not null,
    currency text not null,
    reference text collate "C" not null,
    expires_at timestamptz not null,
    cancelled_at timestamptz,
    created_at timestamptz not null default now(),
    unique (issuer_id, reference)
  );
  create index on bank_order (token_id, position);
  create index on bank_order (investor_id);

  create table bank_payment (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    bank_id text collate "C" not null,
    fingerprint text not null,
    amount numeric, -- null, like the currency, where the message gave none that can be read
    currency text,
    refunded numeric not null default 0,
    payer jsonb, -- all of the message that can be personal; null once erased
    order_id uuid references bank_order,
    mint_wallet address,
    mint_amount numeric,
    ${FOLLOWED_UP},
    unique (issuer_id, bank_id, fingerprint)
  );
  create index on bank_payment (issuer_id, position);
  create index on bank_payment (issuer_id, status, position);
  create index on bank_payment (order_id);
  create index on bank_payment (due_at) where due_at is not null;
  ${followReopened('bank_payment', REOPEN_PAYMENT)}
  `,
);
