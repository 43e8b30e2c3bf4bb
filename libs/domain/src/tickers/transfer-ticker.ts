import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { isUUID } from 'class-validator';
import type { EntityManager } from 'typeorm';
import { writeAudit } from '../audit';
import { Changes } from '../changes';
import { type Actor, conflict, invalidInput, workerActor } from '../common';
import { sql } from '../database';
import {
  lockTicker,
  ownedBy,
  requireRoom,
  requireUnused,
  type ReservationView,
  tickerOf,
  tickerSubject,
} from './reservation';

/** Hands a reservation to another issuer. It lapses when it would have. */
export class TransferTicker extends Command<ReservationView> {
  constructor(
    readonly actor: Actor,
    readonly symbol: string,
    readonly input: { issuerId: string; reason?: string },
  ) {
    super();
  }
}

async function findReceiver(manager: EntityManager, giver: string, id: string): Promise<string> {
  const [receiver] = await sql<{ id: string }>(
    manager,
    'select id from issuer where id = $1 and suspended_at is null',
    [isUUID(id) ? id : null],
  );
  if (receiver && receiver.id !== giver) return receiver.id;
  throw invalidInput([
    { path: 'issuerId', message: receiver ? 'is your own id' : 'is not the id of an active issuer' },
  ]);
}

@CommandHandler(TransferTicker)
export class TransferTickerHandler implements ICommandHandler<TransferTicker> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, symbol, input }: TransferTicker): Promise<ReservationView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId: from } = change;
      const reservation = ownedBy(from, symbol, await lockTicker(manager, symbol));
      requireUnused(reservation);
      if (reservation.status === 'lapsed') {
        throw conflict('reservation-lapsed', `The reservation of ${reservation.symbol} has lapsed.`);
      }
      const to = await findReceiver(manager, from, input.issuerId);
      await requireRoom(manager, to);
      await sql(manager, 'update ticker_reservation set issuer_id = $2 where ticker = $1', [tickerOf(symbol), to]);

      const subject = tickerSubject(symbol);
      const details = { symbol: reservation.symbol, from, to, expiresAt: reservation.expiresAt?.toISOString() };
      change.audit('ticker.transferred', subject, { ...details, reason: input.reason });
      // The worker's entries do not wait for a log, so this cannot deadlock with a write of the receiver's. Nor does
      // the receiver learn the name of the giver's key.
      await writeAudit(manager, { issuerId: to, actor: workerActor(to) }, [
        { action: 'ticker.received', subject, details },
      ]);
      return { ...reservation, issuerId: to };
    });
  }
}
