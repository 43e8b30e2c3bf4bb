import { sqlMigration } from '../sql-migration';

export const screeningLists = sqlMigration(
  1000,
  'screening-lists',
  `
  create table screening_list (
    id uuid primary key default gen_random_uuid(),
    issuer_id uuid references issuer, -- null: the administrator's, which serves every issuer
    name text collate "C" not null,
    version integer not null default 0, -- 0: it has a source, and was never loaded
    removed boolean not null default false, -- the row stays, so that a version's number is never given twice
    checked_at timestamptz, -- the last load, also one that changed nothing
    max_age_hours integer,
    stale_announced boolean not null default false,
    last_entry_id text, -- of the last file, if that had its publisher's ending
    override_digest text, -- the one content that may be loaded although it looks cut or shrunken
    source jsonb,
    sealed_urls bytea,
    refresh_at timestamptz,
    refresh_failure jsonb,
    unique nulls not distinct (issuer_id, name)
  );
  create index on screening_list (refresh_at) where refresh_at is not null;

  create table screening_list_version (
    list_id uuid not null references screening_list,
    version integer not null,
    created_at timestamptz not null default now(),
    format text, -- null: the list was removed
    published_at text,
    entries integer not null,
    names integer not null,
    wallets integer not null,
    added integer not null,
    changed integer not null,
    removed integer not null,
    files jsonb not null,
    warnings jsonb not null,
    primary key (list_id, version)
  );

  -- A row is in the versions from since up to, and without, until. Only until is ever updated.
  create table screening_list_entry (
    list_id uuid not null, -- no foreign key, which a load would check for each row
    id text collate "C" not null,
    since integer not null,
    until integer,
    fingerprint text not null,
    entry jsonb not null,
    primary key (list_id, id, since)
  );
  create index on screening_list_entry (list_id, since, id);
  create index on screening_list_entry (list_id, until, id) where until is not null;

  -- The wallets of the current version.
  create table screening_list_wallet (
    address address not null,
    list_id uuid not null,
    entry_id text collate "C" not null,
    since integer not null,
    primary key (address, list_id, entry_id)
  );
  create index on screening_list_wallet (list_id, entry_id);

  -- How far an issuer's register has been held against a list, step by step.
  create table rescreening (
    issuer_id uuid not null references issuer,
    list_id uuid not null references screening_list,
    blocked_version integer not null default 0, -- listed wallets are blocked
    wallets_version integer not null default 0, -- their owners have cases
    names_version integer not null default 0,
    names_target integer, -- of the pass that is under way
    names_after text collate "C", -- the last ref of that pass
    screened integer not null default 0,
    unscreened integer not null default 0,
    primary key (issuer_id, list_id)
  );

  -- What was written while a list served its issuer. Triggers fill these, so that no way of writing can pass them by.
  create table name_to_screen (
    issuer_id uuid not null,
    id bigint generated always as identity,
    investor_id bigint not null,
    primary key (issuer_id, id)
  );
  create table wallet_to_screen (
    issuer_id uuid not null,
    id bigint generated always as identity,
    address address not null,
    primary key (issuer_id, id)
  );

  create function has_screening_list(issuer uuid) returns boolean language sql stable as $$
    select exists (select from screening_list where (issuer_id = issuer or issuer_id is null) and not removed)
  $$;

  create function screen_new_investors() returns trigger language plpgsql as $$
  declare
    issuer uuid;
  begin
    for issuer in select distinct issuer_id from written loop
      continue when not has_screening_list(issuer);
      insert into name_to_screen (issuer_id, investor_id)
      select issuer_id, id from written where issuer_id = issuer and name is not null;
    end loop;
    return null;
  end $$;
  create trigger screen_new after insert on investor referencing new table as written
    for each statement execute function screen_new_investors();

  create function screen_changed_investor() returns trigger language plpgsql as $$
  begin
    insert into name_to_screen (issuer_id, investor_id) select new.issuer_id, new.id where has_screening_list(new.issuer_id);
    return null;
  end $$;
  create trigger screen_changed after update of name, type, country on investor for each row
    when (new.name is not null and (old.name, old.type, old.country) is distinct from (new.name, new.type, new.country))
    execute function screen_changed_investor();

  create function screen_new_wallets() returns trigger language plpgsql as $$
  begin
    if exists (select from screening_list_wallet) then
      insert into wallet_to_screen (issuer_id, address)
      select issuer_id, address from written
      where investor_id is not null and (select true from screening_list_wallet where address = written.address limit 1);
    end if;
    return null;
  end $$;
  create trigger screen_new after insert on wallet referencing new table as written
    for each statement execute function screen_new_wallets();

  create function screen_linked_wallet() returns trigger language plpgsql as $$
  begin
    insert into wallet_to_screen (issuer_id, address)
    select new.issuer_id, new.address where exists (select from screening_list_wallet where address = new.address);
    return null;
  end $$;
  create trigger screen_linked after update of investor_id on wallet for each row
    when (new.investor_id is not null and new.investor_id is distinct from old.investor_id)
    execute function screen_linked_wallet();
  `,
);
