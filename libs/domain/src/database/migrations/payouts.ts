import { sqlMigration } from '../sql-migration';

export const payouts = sqlMigration(
  1130,
  'payouts',
  `
  alter table token add isin text;

  -- A contract that a feature deploys for a token when it is first needed. The row comes once it has code.
  create table token_contract (
    token_id uuid not null references token,
    role text not null,
    address address not null,
    primary key (token_id, role)
  );

  -- What was asked for. What has happened to it on chain is in the ledger alone.
  create table distribution (
    id uuid primary key,
    position bigint generated always as identity,
    token_id uuid not null references token,
    description text,
    amount uint256 not null,
    payment_token jsonb not null,
    treasury address not null,
    record_date bigint not null, -- Unix seconds, as are the other dates
    payment_date bigint not null,
    expires_at bigint not null,
    payout text not null check (payout in ('push', 'claim')),
    adjustments jsonb not null, -- exclusions and tax rates; investors go by their number
    created_at timestamptz not null default now(),
    failure jsonb,
    cancel_requested boolean not null default false,
    operation_id uuid, -- the last work that was queued for it
    -- The worker's notes: when to look at it again, which events it has told, and how far its pushing has got.
    finished boolean not null default false,
    seen text not null default '',
    wake_at bigint,
    announced text[] not null default '{}',
    push_requested boolean not null default false,
    push_from integer not null default 0,
    sweep_at timestamptz,
    swept_block bigint not null default -1,
    refusals_after bigint not null default 0, -- a share that was refused up to this block is pushed again
    refusals_cleared_at timestamptz
  );
  create index on distribution (token_id, position);
  create index distribution_unfinished on distribution (position) where not finished;

  -- Apart from the distribution, whose row may change while this is worked out.
  create table distribution_calculation (
    distribution_id uuid primary key references distribution,
    calculation jsonb not null
  );

  -- One row for each wallet that held the token at the record block.
  create table distribution_share (
    distribution_id uuid not null, -- no foreign key, which would be checked for each of 100,000 rows
    position integer not null, -- the index of its leaf
    wallet address not null,
    investor_id bigint,
    balance uint256 not null,
    excluded boolean not null,
    gross uint256 not null,
    tax_rate uint256 not null,
    tax uint256 not null,
    primary key (distribution_id, position)
  );
  create unique index on distribution_share (distribution_id, wallet);
  create index on distribution_share (investor_id);

  -- The Merkle tree of the shares from first_position on, and the proof of its root.
  create table distribution_page (
    distribution_id uuid not null references distribution,
    first_position integer not null,
    nodes bytea not null,
    proof text[] not null default '{}',
    primary key (distribution_id, first_position)
  );

  create table settlement (
    id uuid primary key,
    position bigint generated always as identity,
    token_id uuid not null references token,
    description text,
    terms jsonb not null, -- as the parties sign them
    terms_hash text collate "C" not null,
    payment_token jsonb not null,
    signatures jsonb not null default '{}', -- by party
    cancel_requested boolean not null default false,
    operation_id uuid, -- the last execution or cancellation
    finished boolean not null default false, -- its end has been told as an event
    created_at timestamptz not null default now()
  );
  create index on settlement (token_id, position);
  create index settlement_unfinished on settlement (position) where not finished;
  `,
);
