import { sqlMigration } from '../sql-migration';

export const tokens = sqlMigration(
  30,
  'tokens',
  `
  -- An issuer's presence on a network. Addresses here and in token are set by the worker once they have code.
  create table registry (
    id uuid primary key default gen_random_uuid(),
    issuer_id uuid not null references issuer,
    network text not null,
    address address,
    trouble text, -- why the worker cannot write to it now
    compared_at timestamptz default now(), -- the last full comparison with the chain; null asks for one
    unique (issuer_id, network)
  );

  -- Roles that accounts other than the operator are meant to have.
  create table trusted_role (
    registry_id uuid not null references registry,
    account address not null,
    role text not null,
    primary key (registry_id, account, role)
  );

  create table token (
    id uuid primary key default gen_random_uuid(),
    number integer generated always as identity, -- the scope of claims on chain
    issuer_id uuid not null references issuer,
    registry_id uuid not null references registry,
    network text not null,
    symbol text collate "C" not null,
    name text not null,
    decimals smallint not null,
    paused boolean not null default false,
    on_drift text not null default 'repair' check (on_drift in ('repair', 'report')),
    activation_id bigint, -- the policy that is wanted now
    address address,
    manager_address address,
    terms_address address,
    created_at timestamptz not null default now(),
    unique (issuer_id, symbol)
  );

  create table policy (
    token_id uuid not null references token,
    version integer not null,
    body json not null,
    created_by text not null,
    created_at timestamptz not null default now(),
    primary key (token_id, version)
  );

  create table policy_activation (
    id bigint generated always as identity primary key,
    token_id uuid not null,
    version integer not null,
    generations jsonb not null, -- which state each stateful rule uses
    created_at timestamptz not null default now(),
    compiled_hash text, -- set by the worker before it sends the policy
    applied boolean not null default false, -- it has been on chain
    failed boolean not null default false,
    foreign key (token_id, version) references policy
  );
  create index on policy_activation (token_id, id);
  alter table token add foreign key (activation_id) references policy_activation;

  create table holder_terms (
    token_id uuid not null references token,
    investor_id bigint not null references investor,
    can_send_after timestamptz,
    can_receive_after timestamptz,
    can_buy_from_offering boolean not null default true,
    primary key (token_id, investor_id)
  );

  create table claim (
    id bigint generated always as identity primary key,
    investor_id bigint not null references investor,
    topic integer not null references claim_label,
    attester integer not null references claim_label,
    token_id uuid references token, -- null: all of the issuer's tokens
    expires_at timestamptz, -- null: never
    created_at timestamptz not null default now(),
    unique nulls not distinct (investor_id, topic, attester, token_id)
  );
  `,
);
