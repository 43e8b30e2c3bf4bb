import { sqlMigration } from '../sql-migration';

export const access = sqlMigration(
  100,
  'access',
  `
  create table api_key (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid references issuer, -- null: a key of the platform's administrator
    name text not null,
    roles text[] not null,
    -- A key has 256 random bits, so a plain SHA-256 cannot be searched.
    hash bytea not null unique,
    hint text not null,
    created_by uuid references api_key,
    created_at timestamptz not null default now(),
    revoked_at timestamptz
  );
  create index on api_key (issuer_id, position);

  create table idempotent_answer (
    owner text collate "C" not null, -- an issuer's id, or "platform"
    key text collate "C" not null,
    fingerprint bytea not null,
    status smallint not null,
    body bytea not null,
    created_at timestamptz not null default now(),
    primary key (owner, key)
  );
  create index on idempotent_answer (created_at);

  create index on audit_entry (issuer_id, subject, id);
  `,
);
