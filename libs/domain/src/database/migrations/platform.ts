import { sqlMigration } from '../sql-migration';

export const platform = sqlMigration(
  10,
  'platform',
  `
  -- Always in EIP-55 form, so that equal addresses are equal text.
  create domain address as text collate "C" check (length(value) = 42);
  create domain uint256 as numeric(78, 0);

  create table issuer (
    id uuid primary key default gen_random_uuid(),
    name text not null,
    created_at timestamptz not null default now()
  );

  create table audit_entry (
    id bigint generated always as identity primary key,
    issuer_id uuid references issuer, -- null: an act of the platform's administrator on no issuer
    at timestamptz not null default clock_timestamp(),
    actor_id text not null,
    actor_name text not null,
    action text not null,
    subject text not null,
    details jsonb not null,
    operation_id uuid
  );
  create index on audit_entry (issuer_id, id);

  -- Written by the worker, which alone knows the operator's key.
  create table network (
    name text primary key,
    chain_id bigint not null,
    operator address not null,
    indexed_block bigint not null,
    indexed_time bigint not null,
    head_block bigint not null,
    seen_at timestamptz not null default now(),
    -- Why the worker is waiting, and why it has stopped for a person to look.
    trouble text,
    halted text
  );
  `,
);
