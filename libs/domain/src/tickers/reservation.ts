import type { EntityManager } from 'typeorm';
import { conflict, notFound } from '../common';
import { sql } from '../database';

/** Reservations that wait for their token. More would let one issuer sit on the platform's symbols. */
export const MAX_OPEN_RESERVATIONS = 100;

export const RESERVATION_STATUSES = ['reserved', 'used', 'lapsed'] as const;

export interface ReservationView {
  symbol: string;
  issuerId: string;
  status: (typeof RESERVATION_STATUSES)[number];
  reservedAt: Date;
  /** Null once its token is created. */
  expiresAt: Date | null;
}

/** Not `now()`, which stands still while a transaction waits for a lock. */
export const STATUS_SQL = `case when expires_at is null then 'used'
  when expires_at > statement_timestamp() then 'reserved' else 'lapsed' end`;

export const RESERVATION_COLUMNS = `symbol, issuer_id as "issuerId", ${STATUS_SQL} as status,
  reserved_at as "reservedAt", expires_at as "expiresAt"`;

/** Symbols are ASCII, so this agrees with PostgreSQL's `upper`. */
export function tickerOf(symbol: string): string {
  return symbol.toUpperCase();
}

export function tickerSubject(symbol: string): string {
  return `ticker:${tickerOf(symbol)}`;
}

export async function readReservation(manager: EntityManager, symbol: string): Promise<ReservationView | undefined> {
  const statement = `select ${RESERVATION_COLUMNS} from ticker_reservation where ticker = $1`;
  return (await sql<ReservationView>(manager, statement, [tickerOf(symbol)]))[0];
}

/** Makes all issuers take turns at a ticker, also one that has no row, and gives whoever's reservation it has. */
export async function lockTicker(manager: EntityManager, symbol: string): Promise<ReservationView | undefined> {
  await sql(manager, 'select pg_advisory_xact_lock(hashtextextended($1, 0))', [`gatehouse.${tickerSubject(symbol)}`]);
  return readReservation(manager, symbol);
}

export function ownedBy(issuerId: string, symbol: string, reservation: ReservationView | undefined): ReservationView {
  if (reservation?.issuerId !== issuerId) throw notFound('ticker-reservation', symbol);
  return reservation;
}

export function requireUnused({ symbol, status }: ReservationView): void {
  if (status === 'used') throw conflict('ticker-in-use', `The ticker ${symbol} stays with its token.`);
}

export function reservedByAnother(symbol: string): Error {
  return conflict('ticker-reserved', `Another issuer has reserved the ticker ${tickerOf(symbol)}.`);
}

export async function requireRoom(manager: EntityManager, issuerId: string): Promise<void> {
  const open = await sql(manager, 'select from ticker_reservation where issuer_id = $1 and expires_at > now()', [
    issuerId,
  ]);
  if (open.length < MAX_OPEN_RESERVATIONS) return;
  const message = `An issuer has at most ${MAX_OPEN_RESERVATIONS} reservations that wait for their token.`;
  throw conflict('too-many-reservations', message);
}
