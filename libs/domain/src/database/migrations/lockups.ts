import { sqlMigration } from '../sql-migration';

export const lockups = sqlMigration(
  210,
  'lockups',
  `
  -- A lockup lives on chain, and goes by this number there. Burns strike the highest first.
  create sequence lockup_id;
  `,
);
