import { sqlMigration } from '../sql-migration';

export const watches = sqlMigration(
  410,
  'watches',
  `
  create table expiry_warning (
    investor_id bigint not null references investor on delete cascade,
    claim_id bigint not null, -- 0: the investor's KYC
    expires_at timestamptz not null,
    primary key (investor_id, claim_id, expires_at)
  );
  create index on expiry_warning (expires_at);
  create index on investor (issuer_id, kyc_expires_at) where kyc_level > 0;
  create index on claim (expires_at) where expires_at is not null;

  -- What a token's violations were last derived from. They hold until one of these moves on.
  create table violation_scan (
    token_id uuid primary key references token,
    inputs text,
    audit_id bigint not null default 0,
    block bigint not null default -1,
    activation_id bigint,
    at bigint not null default 0, -- by the network's clock
    valid_until bigint, -- the next expiry that matters
    asked_outside boolean not null default false,
    holders integer not null default 0,
    violations integer not null default 0,
    took interval not null default '0',
    ended_at timestamptz not null default '-infinity'
  );

  create table violation (
    token_id uuid not null references token,
    key text collate "C" not null, -- g, i or w, and then a group, an investor's ref or a wallet of nobody
    balance uint256,
    reasons jsonb not null,
    primary key (token_id, key)
  );

  create table operator_balance (
    network text primary key,
    wei uint256,
    asked_at timestamptz not null default now()
  );

  -- Something that is wrong now. Issuers hear of it once it has lasted, and again when it is over.
  create table alert (
    registry_id uuid not null references registry,
    kind text not null,
    since timestamptz not null default now(),
    announced boolean not null default false,
    primary key (registry_id, kind)
  );

  create index operation_failures on operation (updated_at) where status = 'failed';
  `,
);
