import { sqlMigration } from '../sql-migration';

export const offerings = sqlMigration(
  1100,
  'offerings',
  `
  -- What an offering has sold, and to whom, is in the ledger.
  create table offering (
    id uuid primary key,
    number bigint generated always as identity,
    token_id uuid not null references token,
    name text,
    kind text not null check (kind in ('capped', 'tiered', 'feed')),
    terms jsonb not null,
    payment_symbol text,
    closes_at bigint, -- when the worker closes it, in Unix seconds; null: never
    address address, -- set by the worker once it has code
    paused boolean not null default false,
    closed_at timestamptz,
    announced_through uint256 not null default 0, -- the key of its last fact that was audited
    created_at timestamptz not null default now()
  );
  create index on offering (token_id, number);
  create index on offering (closes_at) where closed_at is null;

  -- Work that is queued, with the investor as its subject, whenever a holder's can_buy_from_offering changes.
  create table holder_terms_follower (
    token_id uuid not null references token,
    follower text not null,
    work jsonb not null,
    primary key (token_id, follower)
  );
  create index on holder_terms (token_id, investor_id) where not can_buy_from_offering;
  `,
);
