import { sqlMigration } from '../sql-migration';

export const proposalSecrets = sqlMigration(
  1040,
  'proposal-secrets',
  `
  -- The fields of the body that are not in the request, encrypted. They go when the proposal closes.
  alter table proposal add sealed_fields bytea;
  `,
);
