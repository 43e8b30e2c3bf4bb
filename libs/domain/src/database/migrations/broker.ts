import { sqlMigration } from '../sql-migration';
import { FOLLOWED_UP, followReopened, REOPENED } from './orders';

const REOPEN_ISSUANCE = `
    update broker_issuance set status = 'minting', transaction_hash = null, ${REOPENED}
    where operation_id = new.id
      and (status in ('calling-back', 'completed') or status = 'held' and cause ->> 'code' in ('mint-failed', 'broker-rejected'));`;

export const broker = sqlMigration(
  1170,
  'broker',
  `
  create table broker (
    issuer_id uuid primary key references issuer,
    base_url text not null,
    account_id text not null,
    client_id_field text not null,
    sealed_credentials bytea not null,
    cidrs text[] not null check (cardinality(cidrs) > 0),
    key_hash bytea not null unique,
    previous_key_hash bytea unique,
    previous_until timestamptz,
    created_at timestamptz not null default now()
  );

  create table broker_asset (
    token_id uuid primary key references token,
    issuer_id uuid not null references issuer,
    underlying text not null,
    network text not null, -- by the broker's name for it
    frozen boolean not null
  );
  create index on broker_asset (issuer_id);

  create table broker_client (
    investor_id bigint primary key references investor,
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    client_id text collate "C" not null unique default gen_random_uuid(),
    email text not null,
    account text, -- at the broker; null until it has linked the two
    linked_at timestamptz,
    unique (issuer_id, email),
    unique (issuer_id, account)
  );
  create index on broker_client (issuer_id, position);

  create table broker_issuance (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    request_id text collate "C" not null,
    request jsonb not null, -- as it was first sent
    refusal text,
    -- Null, where it was refused, for what the request got wrong.
    token_id uuid references token,
    investor_id bigint references investor,
    wallet address,
    journal text check (journal in ('completed', 'rejected')),
    contradicted boolean not null default false, -- the broker has since reported the opposite
    transaction_hash text,
    called_back boolean not null default false, -- the callback may have arrived
    ${FOLLOWED_UP},
    unique (issuer_id, request_id)
  );
  create index on broker_issuance (issuer_id, position);
  create index on broker_issuance (investor_id);
  create index on broker_issuance (due_at) where due_at is not null;
  ${followReopened('broker_issuance', REOPEN_ISSUANCE)}
  `,
);
