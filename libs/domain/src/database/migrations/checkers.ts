import { sqlMigration } from '../sql-migration';

export const checkers = sqlMigration(
  980,
  'checkers',
  `
  -- A ComplianceChecker that is kept at a token's eligibility: one of its mirrors, or the contract that it stands for.
  create table checker (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    token_id uuid not null references token,
    registry_id uuid not null references registry, -- on the checker's network
    network text not null,
    mirror boolean not null,
    own boolean not null, -- the worker deploys it
    address address check (own or address is not null),
    status text not null default 'following' check (status in ('following', 'clearing', 'cleared', 'released')),
    -- What the worker last set out to write, and the activation that it was made of. Null options: nothing yet.
    options jsonb,
    activation_id bigint references policy_activation,
    created_at timestamptz not null default now()
  );
  create index on checker (token_id, position);
  create index on checker (network, address);
  create unique index checker_in_use on checker (network, address) where status in ('following', 'clearing');

  -- What a checker showed when the worker last looked. Only the worker writes it, so it never waits for the API.
  create table checker_sight (
    checker_id uuid primary key references checker,
    options_hash text,
    options jsonb, -- null: it did not give them
    writers text[] not null, -- of the operator and the next one, those that have COMPLIANCE_ADMIN_ROLE
    asked_for address -- the next operator whose need of that role the issuer has been told of
  );
  `,
);
