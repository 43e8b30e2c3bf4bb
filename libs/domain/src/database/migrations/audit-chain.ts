import { sqlMigration } from '../sql-migration';

export const auditChain = sqlMigration(
  800,
  'audit-chain',
  `
  -- Issuers are never deleted, and checking this key took longer than hashing the entry.
  alter table audit_entry drop constraint audit_entry_issuer_id_fkey;
  alter table audit_entry
    alter at type timestamptz(3), -- no more than is hashed
    add sequence bigint not null,
    add salts bytea not null,
    add erased jsonb, -- for each part that is gone, its digest and the erasure that took it
    add previous_hash bytea not null,
    add hash bytea not null;
  create unique index on audit_entry (issuer_id, sequence) nulls not distinct;

  -- The last entry of each log, so that its loss shows too.
  create table audit_head (
    log uuid primary key, -- an issuer's id, or the nil UUID for the platform's own log
    sequence bigint not null,
    hash bytea not null
  );

  -- What the worker had to record while a write of the issuer was open. It joins the log when that has ended.
  create table audit_inbox (
    id bigint generated always as identity primary key,
    issuer_id uuid not null,
    entry jsonb not null
  );

  create function refuse_audit_change() returns trigger language plpgsql as $$ begin
    raise exception 'audit_entry is append-only: % is refused', tg_op using errcode = 'restrict_violation';
  end $$;
  create trigger keep_entries before delete or truncate on audit_entry
    for each statement execute function refuse_audit_change();
  -- The one update that passes erases one more part. Verification tells whether it did nothing else.
  create trigger only_erase before update on audit_entry for each row
    when ((old.id, old.issuer_id, old.sequence, old.at, old.actor_id, old.actor_name, old.action, old.operation_id,
           old.previous_hash, old.hash)
        is distinct from (new.id, new.issuer_id, new.sequence, new.at, new.actor_id, new.actor_name, new.action,
           new.operation_id, new.previous_hash, new.hash)
      or not coalesce(new.erased @> coalesce(old.erased, '{}') and not coalesce(old.erased, '{}') @> new.erased, false))
    execute function refuse_audit_change();

  create table anchor (
    id bigint generated always as identity primary key,
    registry_id uuid not null references registry,
    kind text not null check (kind in ('audit-head', 'policy', 'document')),
    hash text not null,
    sequence bigint, -- of the entry that was the head
    activation_id bigint unique references policy_activation,
    description text,
    operation_id uuid not null references operation,
    created_at timestamptz not null default now()
  );
  create index on anchor (registry_id, id);
  create index on anchor (registry_id, hash);
  alter table registry add anchors_reviewed_at timestamptz not null default now();

  alter table issuer add retention_days integer; -- null: the default
  `,
);
