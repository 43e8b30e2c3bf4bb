import { sqlMigration } from '../sql-migration';

export const watchedTokens = sqlMigration(
  910,
  'watched-tokens',
  `
  -- The ledger has transfers of a watched token that may still have to be judged.
  alter table token add unjudged boolean not null default false;
  create index on token (network) where unjudged;
  `,
);
