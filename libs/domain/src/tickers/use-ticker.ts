import { sql } from '../database';
import type { CreationGuard } from '../tokens';
import { lockTicker, reservedByAnother, tickerOf, tickerSubject } from './reservation';

/** Refuses a token under another issuer's ticker, and makes the creator's own reservation last. */
export const useTicker: CreationGuard = async (change, symbol) => {
  const reservation = await lockTicker(change.manager, symbol);
  if (!reservation || reservation.status === 'lapsed') return;
  if (reservation.issuerId !== change.issuerId) throw reservedByAnother(symbol);
  if (reservation.status === 'used') return;
  await sql(change.manager, 'update ticker_reservation set expires_at = null where ticker = $1', [tickerOf(symbol)]);
  change.audit('ticker.used', tickerSubject(symbol), { symbol });
};
