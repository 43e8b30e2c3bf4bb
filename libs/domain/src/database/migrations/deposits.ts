import { sqlMigration } from '../sql-migration';

export const deposits = sqlMigration(
  970,
  'deposits',
  `
  -- Its batches and assignments are facts of the ledger, whose subject is this row's id.
  create table deposit_registry (
    id uuid primary key,
    issuer_id uuid not null references issuer,
    registry_id uuid not null references registry,
    name text collate "C" not null,
    token_id uuid references token,
    checker address check ((checker is null) <> (token_id is null)),
    first_challenge_period integer not null,
    cancellers text[] not null,
    warn_below integer not null,
    warned text check (warned in ('low', 'exhausted')), -- the last warning, until the next batch
    address address,
    created_at timestamptz not null default now(),
    unique (issuer_id, name)
  );
  create index chain_fact_deposit_addresses on chain_fact (scope, lower(value #>> '{}')) where kind = 'deposit.address';
  `,
);
