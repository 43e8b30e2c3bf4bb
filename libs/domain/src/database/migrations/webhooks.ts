import { sqlMigration } from '../sql-migration';

export const webhooks = sqlMigration(
  400,
  'webhooks',
  `
  create table webhook_endpoint (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    url text not null,
    description text,
    events text[] not null, -- types, families such as "drift.*", or "*"
    enabled boolean not null,
    disabled_reason text, -- set when the receiver, and not the issuer, disabled it
    created_at timestamptz not null default now(),
    -- One worker at a time delivers to an endpoint, and keeps renewing its lease while it does.
    lease uuid,
    leased_until timestamptz not null default '-infinity'
  );
  create index on webhook_endpoint (issuer_id, position);

  create table webhook_secret (
    endpoint_id uuid not null references webhook_endpoint on delete cascade,
    sealed bytea not null,
    expires_at timestamptz -- null: the current one
  );
  create index on webhook_secret (endpoint_id);

  create table webhook_delivery (
    position bigint generated always as identity primary key,
    endpoint_id uuid not null references webhook_endpoint on delete cascade,
    event_id text not null,
    type text not null,
    body text not null, -- the very bytes that are signed
    status text not null default 'pending' check (status in ('pending', 'delivered', 'failed')),
    next_attempt_at timestamptz default now() check ((next_attempt_at is null) = (status <> 'pending')),
    failures integer not null default 0, -- since it was stored or last replayed
    replays integer not null default 0,
    attempts jsonb not null default '[]',
    created_at timestamptz not null default now(),
    unique (endpoint_id, event_id)
  );
  create index on webhook_delivery (endpoint_id, position);
  create index webhook_delivery_due on webhook_delivery (endpoint_id, next_attempt_at, position) where status = 'pending';
  create index on webhook_delivery (created_at);
  `,
);
