import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import {
  lockTicker,
  ownedBy,
  requireRoom,
  RESERVATION_COLUMNS,
  type ReservationView,
  reservedByAnother,
  tickerOf,
  tickerSubject,
} from './reservation';

export class ReserveTicker extends Command<ReservationView> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
  ) {
    super();
  }
}

@CommandHandler(ReserveTicker)
export class ReserveTickerHandler implements ICommandHandler<ReserveTicker> {
  constructor(
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ actor, symbol }: ReserveTicker): Promise<ReservationView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const ticker = tickerOf(symbol);
      const held = await lockTicker(manager, symbol);
      if (held && held.status !== 'lapsed') {
        if (held.issuerId !== issuerId) throw reservedByAnother(symbol);
        throw conflict('reservation-exists', `You have already reserved the ticker ${ticker}.`);
      }
      const users = await sql<{ issuerId: string }>(
        manager,
        'select distinct issuer_id as "issuerId" from token where upper(symbol) = $1',
        [ticker],
      );
      if (users.some((user) => user.issuerId !== issuerId)) {
        throw conflict('ticker-in-use', `Another issuer has a token with the ticker ${ticker}.`);
      }
      const hasToken = users.length > 0;
      if (!hasToken) await requireRoom(manager, issuerId);

      const [stored] = await sql<ReservationView>(
        manager,
        `insert into ticker_reservation (ticker, symbol, issuer_id, expires_at)
         values ($1, $2, $3, now() + $4::integer * interval '24 hours')
         on conflict (ticker) do update set symbol = excluded.symbol, issuer_id = excluded.issuer_id,
           reserved_at = excluded.reserved_at, expires_at = excluded.expires_at
         returning ${RESERVATION_COLUMNS}`,
        [ticker, symbol, issuerId, hasToken ? null : this.settings.tickerReservationDays],
      );
      const reservation = ownedBy(issuerId, symbol, stored);
      change.audit('ticker.reserved', tickerSubject(symbol), {
        symbol,
        expiresAt: reservation.expiresAt?.toISOString() ?? null,
      });
      return reservation;
    });
  }
}
