import { sqlMigration } from '../sql-migration';

export const outsideContracts = sqlMigration(
  985,
  'outsideContracts',
  `
  -- What is known of contracts that are looked at and not indexed, whichever feature keeps them.

  -- The version that a contract was last seen to hold, of a token that it stands for or follows.
  create view seen_policy as
    select checker.id as contract_id, checker.token_id, not mirror as stands_for_token, version
    from checker join checker_sight sight on checker_id = checker.id and sight.options = checker.options
    join policy_activation activation on activation.id = activation_id;

  -- Contracts in which only someone else can give an operator its role, with the operators that have it.
  create view outside_grant as
    select network, registry_id, coalesce(writers, '{}') as holders
    from checker left join checker_sight on checker_id = checker.id
    where status in ('following', 'clearing') and not own;
  `,
);
