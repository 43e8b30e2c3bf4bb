import { sqlMigration } from '../sql-migration';

export const fourEyes = sqlMigration(
  710,
  'four-eyes',
  `
  alter table issuer add four_eyes jsonb;

  create table proposal (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    token text,
    status text not null default 'pending'
      check (status in ('pending', 'approved', 'rejected', 'withdrawn', 'expired')),
    proposer jsonb not null,
    roles text[] not null, -- those that its route takes
    request json not null,
    file bytea, -- of an import, until the proposal is closed
    needs jsonb not null,
    effects json not null,
    effect_count integer not null,
    fingerprint text not null,
    created_at timestamptz not null default now(),
    expires_at timestamptz not null,
    closed_at timestamptz,
    closed_by jsonb,
    reason text,
    operation_id uuid
  );
  create index on proposal (issuer_id, position);
  create index on proposal (expires_at) where status = 'pending';
  create index on proposal (closed_at);

  -- What was minted on one person's word, so that a large mint cannot pass as many small ones.
  create table unapproved_mint (
    issuer_id uuid not null references issuer,
    token text collate "C" not null,
    amount numeric not null, -- in token units
    at timestamptz not null default now()
  );
  create index on unapproved_mint (issuer_id, token, at);
  `,
);
