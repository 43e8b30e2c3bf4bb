import { sqlMigration } from '../sql-migration';

export const attachments = sqlMigration(
  900,
  'attachments',
  `
  -- For an attached token, "address" is the contract that the worker writes to, which may be an adapter of ours.
  alter table token
    add standard text, -- null: a token of our own
    add attached_address address, -- the contract that existed before
    add attachment jsonb not null default '{}', -- what its standard remembers of it
    add contracts jsonb, -- as the API shows them; null: those of a token of our own
    add from_block bigint,
    add unread_from bigint, -- while its past is being read: the first block that is still to come
    add ledger_fault text, -- why its logs cannot be trusted to give its balances
    add check ((standard is null) = (attached_address is null));
  create index on token (network, attached_address) where standard is not null;

  -- Several issuers may watch one contract.
  alter table watched_contract drop constraint watched_contract_pkey, add primary key (network, address, scope);

  -- Of a token that is only watched: the first block whose transfers this activation judges.
  alter table policy_activation add from_block bigint;

  -- Transfers of a watched token that its policy would have refused.
  create table refused_transfer (
    token_id uuid not null references token,
    key text collate "C" not null, -- t, and then the block and the log's index, so that they sort as the chain does
    block_number bigint not null,
    log_index integer not null,
    time bigint not null,
    transaction_hash text not null,
    sender address,
    receiver address not null,
    amount uint256 not null,
    policy_version integer not null,
    reasons jsonb not null,
    announced boolean not null default false,
    primary key (token_id, key)
  );
  create index on refused_transfer (block_number);
  create index on refused_transfer (block_number) where not announced;
  `,
);
