import { sqlMigration } from '../sql-migration';

export const signers = sqlMigration(
  500,
  'signers',
  `
  -- Only a key's transactions have a nonce and signed bytes that are ours to know.
  alter table chain_transaction
    alter nonce drop not null,
    add via text not null default 'key' check (via in ('key', 'fireblocks', 'safe'));
  alter table chain_attempt alter signed drop not null;
  alter table contract_factory alter transaction_id drop not null;

  alter table chain_task
    add owner_call jsonb, -- on a pending task: it is out of the queue until another account makes these calls
    add refusal jsonb; -- it fails with this, unless the chain has its effect already
  create index on chain_task (registry_id) where owner_call is not null and status = 'pending';

  create table fireblocks_request (
    transaction_id bigint primary key references chain_transaction,
    external_id uuid not null default gen_random_uuid(),
    kind text not null,
    target address not null,
    data text not null,
    gas bigint not null,
    recalled boolean not null default false -- the worker asked to cancel it, to let more urgent work go first
  );

  -- Calls that wait for the operator's Safe. Its transaction is "submitted" for as long as it is on offer.
  create table safe_proposal (
    transaction_id bigint primary key references chain_transaction,
    registry_id uuid not null references registry,
    kind text not null,
    calls jsonb not null,
    changes jsonb not null,
    marker text not null, -- random; the ids of its steps are made from it
    marked address, -- the contract that logs those steps
    creates address, -- a deployment has no steps: it has run once this has code
    voidable boolean not null, -- another file can use up its step
    newest_task bigint not null, -- the newest urgent task of its lane when it was planned
    fetched boolean not null default false, -- until then nobody can have the file
    withdrawn boolean not null default false,
    closed_block bigint, -- where it ran, or was voided
    hash text,
    first_log integer, -- the logs from here to last_log are its own; null if it was altered
    last_log integer
  );
  create index on safe_proposal (registry_id) where closed_block is null;
  create index on safe_proposal (marker);
  create index on safe_proposal (hash);

  alter table network
    add known_operator address, -- the operator whose arrival has been dealt with
    add next_operator address;
  alter table registry add successor address; -- the next operator that it was last prepared for
  `,
);
