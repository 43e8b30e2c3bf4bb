import { sqlMigration } from '../sql-migration';

export const sbts = sqlMigration(
  960,
  'sbts',
  `
  create table sbt (
    id uuid primary key default gen_random_uuid(),
    number integer generated always as identity, -- the key of its facts in the ledger
    issuer_id uuid not null references issuer,
    registry_id uuid not null references registry,
    symbol text collate "C" not null,
    name text not null,
    conditions json not null, -- as the issuer wrote them
    fact_test jsonb not null, -- those on the registry's record, as the contract has them
    investor_type text,
    retired boolean not null default false,
    address address,
    created_at timestamptz not null default now(),
    unique (issuer_id, symbol)
  );
  create index on sbt (registry_id);
  create index chain_fact_verifications on chain_fact (scope, (value ->> 'investor')) where kind = 'sbt.verification';

  -- When an investor's SBTs are to be looked at again although no write has asked for it.
  create table sbt_review (
    network text not null,
    registry_id uuid not null,
    investor_id bigint not null,
    due_at bigint not null
  );
  create index on sbt_review (network, due_at);
  create index on sbt_review (investor_id);

  -- Whatever queues a change of an investor also queues a look at its SBTs, in the same operation. A trigger covers
  -- every route, import and repair alike. A block stays ahead of it, as the contract honours a block by itself.
  create function queue_sbt_updates() returns trigger language plpgsql as $$
  begin
    insert into chain_task (operation_id, registry_id, kind, subject, priority, payload)
    select operation_id, registry_id, 'sbt.update', subject, greatest(min(priority), 1),
      jsonb_build_object('kind', 'sbt.update', 'subject', subject, 'passable', true, 'retriable', true)
    from added
    where kind in ('investor', 'claims', 'block', 'unblock', 'unlink')
      and registry_id in (select registry_id from sbt
        where registry_id = any(array(select distinct registry_id from added)) and not retired)
    group by operation_id, registry_id, subject order by min(id);
    return null;
  end $$;
  create trigger queue_sbt_updates after insert on chain_task referencing new table as added
    for each statement when (pg_trigger_depth() = 0) execute function queue_sbt_updates();

  -- The registry knows no types, so such a change queues nothing by itself.
  create function review_sbts_of_type() returns trigger language plpgsql as $$
  begin
    insert into sbt_review select distinct network, registry_id, new.id, 0
    from sbt join registry on registry.id = registry_id
    where sbt.issuer_id = new.issuer_id and investor_type is not null and not retired;
    return null;
  end $$;
  create trigger review_sbts_of_type after update of type on investor
    for each row when (old.type is distinct from new.type) execute function review_sbts_of_type();
  `,
);
