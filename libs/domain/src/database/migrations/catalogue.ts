import { sqlMigration } from '../sql-migration';

export const catalogue = sqlMigration(
  200,
  'catalogue',
  `
  -- Who may use a third party's module. Rows are only ever added.
  create table module_registration (
    module text collate "C" not null,
    issuer_id uuid not null references issuer,
    created_at timestamptz not null default now(),
    primary key (module, issuer_id)
  );

  create table module_verification (
    module text collate "C" not null,
    code_hash text not null,
    created_at timestamptz not null default now(),
    primary key (module, code_hash)
  );
  `,
);
