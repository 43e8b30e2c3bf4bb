import { sqlMigration } from '../sql-migration';

/**
 * While a table is small, any index that has the scope looks as good to the planner as the primary key, and a look-up
 * by subject would go on to walk all of the scope. The last condition keeps this one to queries that name an investor.
 */
const byInvestor = (name: string, kind: string): string => `
  drop index ${name};
  create index ${name} on chain_fact (scope, (value ->> 'investor'))
    where kind = '${kind}' and value ->> 'investor' is not null;`;

export const lookups = sqlMigration(
  1200,
  'lookups',
  `
  ${byInvestor('chain_fact_wallets', 'record')}
  ${byInvestor('chain_fact_verifications', 'sbt.verification')}

  create index wallet_blocks on wallet (issuer_id, address) where blocked;
  create index investor_blocks on investor (issuer_id, ref) where blocked;
  create index audit_entry_operations on audit_entry (operation_id) where operation_id is not null;
  `,
);
