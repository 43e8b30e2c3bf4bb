import { sqlMigration } from '../sql-migration';

export const ledger = sqlMigration(
  50,
  'ledger',
  `
  -- Recent blocks that the indexer stopped at: after a reorg it goes back to the newest that is still on the chain.
  create table chain_block (
    network text not null,
    number bigint not null,
    hash text not null,
    time bigint not null,
    primary key (network, number)
  );

  create table watched_contract (
    network text not null,
    address address not null,
    scope uuid not null, -- the token or registry that its logs are about
    role text not null,
    label text not null default '',
    first_block bigint not null,
    -- Its own cursor while it is behind the network's: the first block whose logs are still to be read.
    backfill_from bigint,
    primary key (network, address)
  );
  create index on watched_contract (scope);
  create index on watched_contract (network) where backfill_from is not null;

  create table transfer (
    token_id uuid not null references token,
    block_number bigint not null,
    log_index integer not null,
    time bigint not null,
    transaction_hash text not null,
    kind text not null check (kind in ('mint', 'transfer', 'burn', 'forced', 'recovery')),
    sender address,
    receiver address,
    amount uint256 not null,
    primary key (token_id, block_number, log_index)
  );
  create index on transfer (block_number);

  -- Only wallets that hold something have a row.
  create table balance (
    token_id uuid not null references token,
    wallet address not null,
    amount uint256 not null,
    primary key (token_id, wallet)
  );

  create table token_supply (
    token_id uuid primary key references token,
    amount uint256 not null
  );

  -- All other state of the contracts, as their logs last reported it.
  create table chain_fact (
    scope uuid not null,
    kind text collate "C" not null,
    subject text collate "C" not null,
    key uint256 not null,
    value jsonb not null,
    primary key (scope, kind, subject, key)
  );
  create index chain_fact_wallets on chain_fact (scope, (value ->> 'investor')) where kind = 'record';

  create table chain_fact_undo (
    network text not null,
    block_number bigint not null,
    scope uuid not null,
    kind text collate "C" not null,
    subject text collate "C" not null,
    key uint256 not null,
    previous jsonb -- null: there was no such fact
  );
  create index on chain_fact_undo (network, block_number);

  create table reindex_request (
    network text not null,
    token_id uuid references token -- null: the whole network
  );

  -- A difference between the chain and what is wanted, which no accepted write explains.
  create table drift (
    id bigint generated always as identity primary key,
    registry_id uuid not null references registry,
    token_id uuid references token, -- null: it concerns all of the registry's tokens
    kind text not null,
    subject text collate "C" not null,
    message text not null,
    wanted jsonb,
    actual jsonb,
    transaction_hash text,
    handling text not null check (handling in ('repairing', 'reported', 'awaiting-decision')),
    lost_write boolean not null, -- made by a worker whose database was newer than this one
    repairable boolean not null,
    repair_asked boolean not null default false,
    repairs integer not null default 0,
    operation_id uuid references operation, -- the last repair
    found_at timestamptz not null default now(),
    resolved_at timestamptz
  );
  create unique index drift_open on drift (registry_id, token_id, kind, subject) nulls not distinct
    where resolved_at is null;
  `,
);
