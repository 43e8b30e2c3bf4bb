import { sqlMigration } from '../sql-migration';

export const allowlistEntries = sqlMigration(
  110,
  'allowlist-entries',
  `
  -- Why and since when an investor is on a list. It changes in the same statement as investor.lists.
  create table allowlist_entry (
    issuer_id uuid not null,
    list text collate "C" not null,
    ref text collate "C" not null,
    reason_code text not null,
    added_at timestamptz not null default now(),
    primary key (issuer_id, list, ref),
    foreign key (issuer_id, list) references allowlist,
    foreign key (issuer_id, ref) references investor (issuer_id, ref)
  );
  `,
);
