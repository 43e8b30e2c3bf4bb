import { sqlMigration } from '../sql-migration';

export const credentials = sqlMigration(
  700,
  'credentials',
  `
  alter table issuer add suspended_at timestamptz;

  alter table api_key
    drop constraint api_key_created_by_fkey,
    alter created_by type text, -- a key, or a signed-in user
    add token text, -- the symbol of the one token that it may work on
    add cidrs text[],
    add expires_at timestamptz,
    add replaced_by uuid references api_key,
    add lineage jsonb;
  update api_key set lineage = jsonb_build_object('holder', id, 'keepers', '[]'::jsonb, 'makers', (
    with recursive maker(id) as (
      select api_key.created_by
      union select above.created_by from api_key above join maker on above.id::text = maker.id)
    select coalesce(jsonb_agg(key.id), '[]') from maker join api_key key on key.id::text = maker.id
    where key.issuer_id = api_key.issuer_id));
  alter table api_key alter lineage set not null;

  create table sign_in_group (
    name text collate "C" not null,
    issuer_id uuid not null references issuer,
    roles text[] not null,
    primary key (name, issuer_id)
  );
  create index on sign_in_group (issuer_id);

  -- Unlogged: counting costs no write to disk, and a crash forgets a minute at most.
  create unlogged table rate_window (
    bucket text collate "C" primary key,
    ends_at timestamptz not null,
    taken bigint not null
  );
  `,
);
