import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { lockTicker, ownedBy, requireUnused, tickerOf, tickerSubject } from './reservation';

export class ReleaseTicker extends Command<{ symbol: string }> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
  ) {
    super();
  }
}

@CommandHandler(ReleaseTicker)
export class ReleaseTickerHandler implements ICommandHandler<ReleaseTicker> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol }: ReleaseTicker): Promise<{ symbol: string }> {
    return this.changes.run(actor, async (change) => {
      const reservation = ownedBy(change.issuerId, symbol, await lockTicker(change.manager, symbol));
      requireUnused(reservation);
      await sql(change.manager, 'delete from ticker_reservation where ticker = $1', [tickerOf(symbol)]);
      change.audit('ticker.released', tickerSubject(symbol), { symbol: reservation.symbol });
      return { symbol: reservation.symbol };
    });
  }
}
