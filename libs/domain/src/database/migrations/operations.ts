import { sqlMigration } from '../sql-migration';

export const operations = sqlMigration(
  40,
  'operations',
  `
  create table operation (
    id uuid primary key,
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    action text not null,
    status text not null default 'pending'
      check (status in ('pending', 'awaiting-signature', 'submitted', 'confirmed', 'failed')),
    failure jsonb,
    created_at timestamptz not null default now(),
    updated_at timestamptz not null default now()
  );
  create index on operation (issuer_id, position);
  create index operation_open on operation (issuer_id) where status not in ('confirmed', 'failed');

  -- One nonce of the operator's. Every version that was signed for it is an attempt.
  create table chain_transaction (
    id bigint generated always as identity primary key,
    network text not null,
    sender address not null,
    nonce bigint not null,
    registry_id uuid references registry,
    completes boolean not null, -- false: one step of its tasks, which are planned again afterwards
    status text not null default 'submitted' check (status in ('submitted', 'mined', 'reverted', 'displaced')),
    hash text, -- of the attempt that was mined
    block_number bigint,
    gas_used bigint,
    created_at timestamptz not null default now()
  );
  create unique index on chain_transaction (network, sender, nonce) where status <> 'displaced';
  create index on chain_transaction (network) where status = 'submitted';
  create index on chain_transaction (network, block_number);

  create table chain_attempt (
    id bigint generated always as identity primary key,
    transaction_id bigint not null references chain_transaction,
    hash text not null,
    signed bytea not null,
    cancels boolean not null, -- an empty transaction that only uses up the nonce
    signed_at timestamptz not null default now()
  );
  create index on chain_attempt (transaction_id);
  create index on chain_attempt (hash);

  -- The worker's queue. A task is "mined" from when its effect is indexed until it has its confirmations.
  create table chain_task (
    id bigint generated always as identity primary key,
    -- No foreign keys on these three: an import would check them for each row, and one statement fills them by joins.
    operation_id uuid not null,
    registry_id uuid not null,
    token_id uuid,
    kind text not null,
    subject text collate "C" not null,
    payload jsonb not null,
    priority smallint not null,
    status text not null default 'pending' check (status in ('pending', 'submitted', 'mined', 'done', 'failed')),
    transaction_id bigint references chain_transaction, -- the last one that was signed for it
    settled_block bigint,
    failure jsonb, -- on a mined task: it fails once that block is final
    progress jsonb,
    reverts smallint not null default 0,
    created_at timestamptz not null default now()
  );
  create index chain_task_queue on chain_task (registry_id, priority, id) where status = 'pending';
  create index chain_task_open on chain_task (registry_id, kind, subject) where status in ('pending', 'submitted');
  create index on chain_task (operation_id, status);
  create index on chain_task (transaction_id) where transaction_id is not null;
  create index on chain_task (settled_block) where settled_block is not null;
  create index chain_task_unconfirmed on chain_task (registry_id, settled_block) where status = 'mined';

  -- Gives every later contract an address that is known ahead. Each operator key has its own.
  create table contract_factory (
    network text not null,
    owner address not null,
    address address not null,
    transaction_id bigint not null references chain_transaction,
    first_block bigint not null,
    primary key (network, owner)
  );

  create table operation_transaction (
    operation_id uuid not null references operation,
    transaction_id bigint not null references chain_transaction,
    primary key (operation_id, transaction_id)
  );
  `,
);
