import { sqlMigration } from '../sql-migration';
import { FOLLOWED_UP, followReopened, REOPENED } from './orders';

const REOPEN_REDEMPTION = `
    update redemption set status = 'burning', burn_transaction = null, ${REOPENED}
    where operation_id = new.id and new.action = 'burn.requested'
      and status = case old.status when 'confirmed' then 'burned' else 'held' end;
    update redemption set status = 'returning', returned = false, ${REOPENED}
    where operation_id = new.id and new.action = 'forced-transfer.requested' and status in ('returned', 'rejected', 'burned');`;

export const redemptions = sqlMigration(
  1180,
  'redemptions',
  `
  -- One span of blocks in which a wallet takes a token's redemptions.
  create table redemption_wallet (
    id bigint generated always as identity primary key,
    token_id uuid not null references token,
    network text not null,
    wallet address not null,
    after_block bigint not null,
    last_block bigint, -- null: it still does
    scanned_block bigint not null, -- up to here, the redemptions are exactly the ledger's transfers
    created_at timestamptz not null default now()
  );
  create unique index on redemption_wallet (token_id) where last_block is null;
  create index on redemption_wallet (token_id);
  create index on redemption_wallet (network, scanned_block);

  -- A ledger that is read again may come out differently, and may be whole again before anyone has looked.
  create function rescan_redemptions() returns trigger language plpgsql as $$
  begin
    update redemption_wallet set scanned_block = after_block where token_id = (to_jsonb(new) ->> tg_argv[0])::uuid;
    return null;
  end $$;
  create trigger rescan_redemptions after update of backfill_from on watched_contract for each row
    when (old.backfill_from is null and new.backfill_from is not null) execute function rescan_redemptions('scope');
  create trigger rescan_redemptions after update of unread_from on token for each row
    when (old.unread_from is null and new.unread_from is not null) execute function rescan_redemptions('id');

  create table redemption (
    id uuid primary key, -- derived from the transfer
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    token_id uuid not null references token,
    wallet_id bigint not null references redemption_wallet,
    sender address not null,
    investor_id bigint references investor,
    amount uint256 not null,
    dust uint256 not null, -- the part that is too fine for the broker, and is not burned
    transaction_hash text not null,
    block_number bigint, -- null: a reorg has taken the transfer away
    log_index integer not null,
    asset jsonb, -- the broker's names for the token; null where the issuer confirms
    idempotency_key uuid not null default gen_random_uuid(),
    sent_to_broker boolean not null default false, -- the broker may have it
    broker_request_id text,
    confirmed boolean not null default false,
    burn_transaction text,
    returned boolean not null default false,
    ${FOLLOWED_UP}
  );
  create index on redemption (token_id, position);
  create index on redemption (wallet_id, block_number);
  create index on redemption (issuer_id, status);
  create index on redemption (investor_id);
  create index on redemption (due_at) where due_at is not null;
  ${followReopened('redemption', REOPEN_REDEMPTION)}
  `,
);
