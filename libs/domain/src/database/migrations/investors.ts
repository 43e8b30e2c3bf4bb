import { sqlMigration } from '../sql-migration';

export const investors = sqlMigration(
  20,
  'investors',
  `
  create table investor (
    -- The opaque number that the chain knows: random, so that it tells nothing. 63 bits, from the random parts of a UUID.
    id bigint primary key check (id > 0) default (
      ('x' || left(gen_random_uuid()::text, 8) || right(gen_random_uuid()::text, 8))::bit(64)::bigint
      & 9223372036854775807
    ),
    issuer_id uuid not null references issuer,
    ref text collate "C" not null,
    name text,
    type text,
    country text,
    kyc_level smallint not null default 0 check (kyc_level between 0 and 3),
    kyc_expires_at timestamptz check (kyc_level = 0 or kyc_expires_at is not null),
    accredited boolean not null default false,
    blocked boolean not null default false,
    -- The names of the allowlists that the investor is on, sorted: a check reads them with the other facts.
    lists text[] not null default '{}',
    created_at timestamptz not null default now(),
    updated_at timestamptz not null default now(),
    unique (issuer_id, ref)
  );

  create sequence recovery_order;

  create table wallet (
    issuer_id uuid not null, -- no foreign key, which an import would check for each row
    address address not null,
    investor_id bigint references investor, -- null: linked to nobody, and here for its block
    position integer not null default 0,
    blocked boolean not null default false, -- a block on this wallet alone
    -- Set on a lost wallet, which is blocked for good. Recoveries reach the chain in their order.
    replaced_by address,
    recovery_order bigint check ((recovery_order is null) = (replaced_by is null)),
    -- The link holds until the chain has dropped it; the worker then clears it, or this flag if the chain refused.
    unlinking boolean not null default false,
    primary key (issuer_id, address)
  );
  create index on wallet (investor_id);

  create table allowlist (
    issuer_id uuid not null references issuer,
    name text collate "C" not null,
    bit smallint not null check (bit between 0 and 127),
    description text,
    created_at timestamptz not null default now(),
    primary key (issuer_id, name),
    unique (issuer_id, bit)
  );

  -- Topics and attesters reach the chain as numbers.
  create table claim_label (
    number integer generated always as identity primary key,
    issuer_id uuid not null references issuer,
    kind text not null check (kind in ('topic', 'attester')),
    name text collate "C" not null,
    description text,
    unique (issuer_id, kind, name)
  );
  `,
);
