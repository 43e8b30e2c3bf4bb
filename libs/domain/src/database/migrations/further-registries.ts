import { sqlMigration } from '../sql-migration';

export const furtherRegistries = sqlMigration(
  950,
  'further-registries',
  `
  -- The issuer's registries on other networks by which the token's eligibility is judged too. They get its claims, and
  -- their work and their drift count against its being in sync.
  alter table token add further_registries uuid[] not null default '{}';
  `,
);
