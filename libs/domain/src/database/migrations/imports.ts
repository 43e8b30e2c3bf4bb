import { sqlMigration } from '../sql-migration';

export const imports = sqlMigration(
  300,
  'imports',
  `
  -- Files of mints that were accepted, by what they mean and not by their bytes.
  create table imported_mints (
    token_id uuid not null references token,
    fingerprint bytea not null,
    imported_at timestamptz not null default now(),
    primary key (token_id, fingerprint)
  );

  -- Polymath defines lockups and blackouts in one file, and gives them to investors by name in another.
  create table polymath_schedule (
    token_id uuid not null references token,
    kind text not null check (kind in ('lockup', 'blackout')),
    name text collate "C" not null,
    terms jsonb not null,
    primary key (token_id, kind, name)
  );
  `,
);
