import { sqlMigration } from '../sql-migration';

export const cases = sqlMigration(
  1060,
  'cases',
  `
  create table screening_settings (
    issuer_id uuid primary key references issuer,
    enabled boolean not null,
    block_on_name_hit boolean not null,
    high_risk_countries text[] not null,
    kyc_level smallint not null check (kyc_level between 1 and 3),
    require_wallet_proof boolean not null
  );

  -- What an admitted application told beyond the investor's own facts.
  create table investor_parties (
    investor_id bigint primary key references investor,
    -- The birth date belongs to this name, and says nothing once the investor has another.
    name text not null,
    birth_date text,
    beneficial_owners jsonb not null
  );

  create table compliance_case (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    kind text not null,
    -- Of an investor or an applicant. Null for a wallet of nobody's.
    ref text collate "C",
    application_id uuid,
    -- A digest of what the case is about.
    matter text not null,
    review text not null check (review in ('enhanced', 'senior')),
    revision integer not null default 0,
    opened_at timestamptz not null default now(),
    decision text,
    reason text,
    decided_by jsonb,
    decided_at timestamptz check ((decided_at is null) = (decision is null))
  );
  create unique index on compliance_case (issuer_id, matter) where decision is null;
  create index on compliance_case (issuer_id, matter);
  create index on compliance_case (issuer_id, position);
  create index on compliance_case (issuer_id, ref);
  create index on compliance_case (application_id) where application_id is not null;

  create table case_evidence (
    id bigint generated always as identity primary key,
    case_id uuid not null references compliance_case on delete cascade,
    -- The same finding has the same key.
    key text not null,
    kind text not null,
    summary text not null,
    details jsonb not null,
    verdict text,
    added_by jsonb not null,
    added_at timestamptz not null default now(),
    unique (case_id, key)
  );
  create index on case_evidence ((details ->> 'list')) where kind in ('name-hit', 'listed-wallet');

  create table case_note (
    id bigint generated always as identity primary key,
    case_id uuid not null references compliance_case on delete cascade,
    note text not null,
    added_by jsonb not null,
    added_at timestamptz not null default now()
  );
  create index on case_note (case_id);

  -- A copy of everything, since it outlives the case and the investor's record.
  create table suspicious_activity (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    case_id uuid not null unique,
    ref text collate "C",
    ground text not null,
    subject jsonb not null,
    holdings jsonb not null,
    evidence jsonb not null,
    reason text,
    recorded_by jsonb not null,
    recorded_at timestamptz not null default now(),
    retained_until timestamptz not null,
    subject_erased boolean not null default false
  );
  create index on suspicious_activity (issuer_id, position);
  create index on suspicious_activity (retained_until) where subject_erased;
  `,
);
