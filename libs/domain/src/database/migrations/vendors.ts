import { sqlMigration } from '../sql-migration';

export const vendors = sqlMigration(
  1030,
  'vendors',
  `
  -- New credentials make a new row, so that neither the status nor the answers of the old ones carry over.
  create table vendor_account (
    id uuid primary key default gen_random_uuid(),
    issuer_id uuid not null references issuer,
    vendor text not null,
    base_url text not null,
    sealed_credentials bytea not null,
    options jsonb not null,
    enabled boolean not null,
    weight integer check (weight > 0), -- of a wallet vendor
    configured_at timestamptz not null default now(),
    -- Written by whichever process made the call.
    last_success_at timestamptz,
    last_failure_at timestamptz,
    last_error jsonb,
    failures_in_a_row integer not null default 0,
    circuit_open_until timestamptz,
    unique (issuer_id, vendor)
  );

  create table vendor_call_count (
    vendor text not null,
    result text not null,
    calls bigint not null,
    seconds float8 not null,
    primary key (vendor, result)
  );

  create table vendor_risk (
    account_id uuid not null references vendor_account on delete cascade,
    subject text not null, -- a wallet's address, or the hash of a transfer's description
    risk jsonb not null,
    sanctioned boolean not null generated always as ((risk -> 'sanctioned')::boolean) stored,
    checked_at timestamptz not null,
    primary key (account_id, subject)
  );
  create index on vendor_risk (account_id, checked_at) where not sanctioned;

  -- The body holds personal data, and only its hash is needed to know it again.
  create table identity_event (
    issuer_id uuid not null references issuer,
    vendor text not null,
    body_hash bytea not null,
    type text not null,
    occurred_at timestamptz,
    received_at timestamptz not null default now(),
    primary key (issuer_id, vendor, body_hash)
  );
  create index on identity_event (issuer_id, received_at);
  `,
);
