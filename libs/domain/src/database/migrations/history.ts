import { sqlMigration } from '../sql-migration';

const FACTS = 'type, country, kyc_level, kyc_expires_at, accredited, blocked, lists';

export const history = sqlMigration(
  600,
  'history',
  `
  -- Each of these three tables keeps a row as it was until it changed, so creating one costs nothing here. Triggers
  -- fill them, so that no way of writing can forget to. Names and references are left out.
  create table investor_history (
    investor_id bigint not null,
    until timestamptz not null default clock_timestamp(),
    type text,
    country text,
    kyc_level smallint not null,
    kyc_expires_at timestamptz,
    accredited boolean not null,
    blocked boolean not null,
    lists text[] not null
  );
  create index on investor_history (investor_id, until);

  -- One run a statement, and no join, whose plan would be kept from the first update of a single row.
  create function keep_investor_history() returns trigger language plpgsql as $$ begin
    insert into investor_history (investor_id, ${FACTS})
    select id, ${FACTS} from old_rows except select id, ${FACTS} from new_rows;
    return null;
  end $$;
  create trigger keep_history after update on investor referencing old table as old_rows new table as new_rows
    for each statement execute function keep_investor_history();

  alter table wallet add since timestamptz not null default now();
  create table wallet_history (
    issuer_id uuid not null,
    address address not null,
    investor_id bigint not null,
    since timestamptz not null,
    until timestamptz not null,
    position integer not null,
    blocked boolean not null,
    replaced_by address
  );
  create index on wallet_history (issuer_id, address);
  create index on wallet_history (investor_id);

  create function keep_wallet_history() returns trigger language plpgsql as $$
  declare changed_at timestamptz := clock_timestamp();
  begin
    insert into wallet_history select old.issuer_id, old.address, old.investor_id, old.since, changed_at, old.position,
      old.blocked, old.replaced_by where old.investor_id is not null;
    if tg_op = 'DELETE' then return old; end if;
    new.since := changed_at;
    return new;
  end $$;
  create trigger keep_history before update on wallet for each row
    when ((old.investor_id, old.position, old.blocked, old.replaced_by)
      is distinct from (new.investor_id, new.position, new.blocked, new.replaced_by))
    execute function keep_wallet_history();
  create trigger keep_last before delete on wallet for each row execute function keep_wallet_history();

  create table claim_history (
    claim_id bigint not null,
    investor_id bigint not null,
    topic integer not null,
    attester integer not null,
    token_id uuid,
    expires_at timestamptz,
    created_at timestamptz not null,
    until timestamptz not null default clock_timestamp()
  );
  create index on claim_history (investor_id);

  create function keep_claim_history() returns trigger language plpgsql as $$ begin
    insert into claim_history values
      (old.id, old.investor_id, old.topic, old.attester, old.token_id, old.expires_at, old.created_at);
    return null;
  end $$;
  create trigger keep_history after update or delete on claim for each row execute function keep_claim_history();

  -- Part of the ledger: each log by which a token took a manager, or a manager took a policy.
  create table policy_log (
    token_id uuid not null references token,
    block_number bigint not null,
    log_index integer not null,
    time bigint not null,
    transaction_hash text not null,
    manager address not null,
    version uint256, -- null: the token took this manager
    primary key (token_id, block_number, log_index)
  );

  create table policy_schedule (
    id bigint generated always as identity primary key,
    token_id uuid not null,
    version integer not null,
    due_at bigint not null, -- Unix seconds, on the network's clock
    status text not null default 'scheduled' check (status in ('scheduled', 'activated', 'cancelled', 'failed')),
    scheduled_by_id text not null,
    scheduled_by text not null,
    created_at timestamptz not null default now(),
    ended_at timestamptz,
    failure jsonb,
    foreign key (token_id, version) references policy
  );
  create index on policy_schedule (token_id, id);
  create unique index on policy_schedule (token_id, due_at) where status = 'scheduled';
  `,
);
