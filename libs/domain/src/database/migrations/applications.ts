import { sqlMigration } from '../sql-migration';

export const applications = sqlMigration(
  1070,
  'applications',
  `
  create table application (
    id uuid primary key default gen_random_uuid(),
    position bigint generated always as identity,
    issuer_id uuid not null references issuer,
    ref text collate "C" not null,
    -- The investor that had the reference when it was submitted, or that it admitted.
    investor_id bigint references investor,
    status text not null default 'pending',
    applicant jsonb not null,
    identity jsonb not null,
    -- By wallet: the signature that proved it.
    proofs jsonb not null default '{}',
    -- What the latest screening found, and the list versions that it used.
    assessment jsonb,
    -- What the worker last waited for, or why it gave up.
    waiting_for text[] not null default '{}',
    refusal jsonb,
    -- 0 until admission, and one more for each periodic review.
    round integer not null default 0,
    -- When the worker looks at it next. While one does, it is the end of that worker's lease.
    due_at timestamptz default now(),
    -- Goes up with every claim and every change from outside, so that a step which began before either commits nothing.
    turn integer not null default 0,
    created_at timestamptz not null default now(),
    updated_at timestamptz not null default now(),
    admitted_at timestamptz,
    review_due_at timestamptz
  );
  create unique index on application (issuer_id, ref) where status in ('pending', 'in-review');
  create index on application (issuer_id, ref);
  create index on application (issuer_id, position);
  create index on application (issuer_id, (identity ->> 'verificationId'));
  create index on application (due_at) where due_at is not null;
  `,
);
