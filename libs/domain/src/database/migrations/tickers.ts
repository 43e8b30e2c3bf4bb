import { sqlMigration } from '../sql-migration';

export const tickers = sqlMigration(
  1110,
  'tickers',
  `
  -- A lapsed reservation stays until its ticker is reserved again.
  create table ticker_reservation (
    ticker text collate "C" primary key, -- the symbol in upper case
    symbol text not null,
    issuer_id uuid not null references issuer,
    reserved_at timestamptz not null default now(),
    expires_at timestamptz -- null once its token is created
  );
  create index on ticker_reservation (issuer_id, ticker);
  create index token_tickers on token (upper(symbol));
  `,
);
