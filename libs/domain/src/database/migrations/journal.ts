import { sqlMigration } from '../sql-migration';

/** A statement that touches more subjects than this notes that it touched everything in their scopes. */
const MOST_NOTED = 2000;

const ROWS = {
  insert: { referencing: 'new table as new_rows', rows: 'new_rows' },
  update: {
    referencing: 'old table as old_rows new table as new_rows',
    rows: '(table old_rows union all table new_rows)',
  },
  delete: { referencing: 'old table as old_rows', rows: 'old_rows' },
};

/** `entries` selects `scope` and `subject` from the changed rows, which it is given as a relation. */
function journalled(
  table: string,
  entries: (rows: string) => string,
  {
    counts = false,
    events = ['insert', 'update', 'delete'],
  }: { counts?: boolean; events?: (keyof typeof ROWS)[] } = {},
): string {
  const triggers = events.map(
    (event) => `
    create function journal_${table}_${event}() returns trigger language plpgsql as $$ begin
      with touched as (select distinct scope, subject from (${entries(`${ROWS[event].rows} changed`)}) entry)
      insert into journal (scope, subject, counts)
      select distinct scope, case when (select count(*) from touched) <= ${MOST_NOTED} then subject end, ${counts}
      from touched where scope is not null and subject is not null;
      return null;
    end $$;
    create trigger journal_${event} after ${event} on ${table} referencing ${ROWS[event].referencing}
      for each statement execute function journal_${table}_${event}();`,
  );
  return triggers.join('');
}

export const journal = sqlMigration(
  850,
  'journal',
  `
  -- Which wallets and investors each transaction touched. Triggers fill it, so that no way of writing can forget to.
  -- Both tables are unlogged: a crash, after which transaction ids may be used again, empties them together.
  create unlogged table journal (
    scope uuid not null, -- an issuer, a registry or a token
    subject text collate "C", -- a wallet or an investor's number; null: all of the scope's
    counts boolean not null, -- it may have changed who is a holder, or in which group
    xid xid8 not null default pg_current_xact_id()
  );
  create index on journal (scope, xid);

  create unlogged table journal_state (
    single boolean primary key default true check (single),
    era uuid not null default gen_random_uuid(),
    kept_from xid8 not null default pg_snapshot_xmin(pg_current_snapshot()),
    -- What kept_from becomes at the next trimming.
    marked xid8 not null default pg_snapshot_xmin(pg_current_snapshot()),
    marked_at timestamptz not null default now()
  );
  insert into journal_state default values;

  ${journalled('investor', (rows) => `select issuer_id as scope, id::text as subject from ${rows}`, {
    counts: true,
    // A new investor concerns nobody until a wallet leads to it.
    events: ['update', 'delete'],
  })}
  ${journalled(
    'wallet',
    (rows) =>
      `select issuer_id as scope, subject from ${rows}, lateral (values (address::text), (investor_id::text)) named(subject)`,
    { counts: true },
  )}
  ${journalled('balance', (rows) => `select token_id as scope, wallet::text as subject from ${rows}`, { counts: true })}
  ${journalled(
    'claim',
    (rows) =>
      `select (select issuer_id from investor where id = investor_id) as scope, investor_id::text as subject from ${rows}`,
  )}
  ${journalled('holder_terms', (rows) => `select token_id as scope, investor_id::text as subject from ${rows}`)}
  ${journalled('chain_fact', (rows) => `select scope, subject from ${rows} where kind <> 'executed'`)}

  create function journal_task() returns trigger language plpgsql as $$
  declare task chain_task := case when tg_op = 'DELETE' then old else new end;
  begin
    insert into journal (scope, subject, counts) values (coalesce(task.token_id, task.registry_id), task.subject, false);
    return null;
  end $$;
  -- These three kinds come in bulk, and a check does not read them.
  create trigger journal_write after insert or update on chain_task for each row
    when (new.kind not in ('investor', 'claims', 'mint')) execute function journal_task();
  create trigger journal_delete after delete on chain_task for each row
    when (old.status in ('pending', 'submitted')) execute function journal_task();

  -- A token's holders by group, as they were at a bookmark of the journal. Null until the worker has counted them.
  create table census (
    token_id uuid primary key references token,
    era text,
    seen pg_snapshot,
    groups jsonb
  );

  -- How each holder was counted, so that leaving a group undoes exactly what entering did.
  create table census_member (
    token_id uuid not null,
    holder text collate "C" not null, -- an investor's number, or a wallet of nobody
    linked boolean not null,
    country text,
    accredited boolean not null,
    lists text[] not null,
    total numeric not null,
    primary key (token_id, holder)
  );
  `,
);
