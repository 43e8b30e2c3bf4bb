export * from './release-ticker';
export { MAX_OPEN_RESERVATIONS, RESERVATION_STATUSES, type ReservationView } from './reservation';
export * from './reserve-ticker';
export * from './tickers.module';
export * from './tickers.queries';
export * from './transfer-ticker';
