import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { DAY, formatTime } from '@gatehouse/modules';
import { Changes } from '../changes';
import { type Actor, conflict } from '../common';
import { sql } from '../database';
import { readRetention } from '../erasure';
import { requireStatus } from '../follow-ups';
import { findPayment, paymentView, type PaymentView } from './payment';

/** For a payer who is no investor, and whom an investor's erasure therefore does not reach. */
export class ErasePayer extends Command<PaymentView> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
  ) {
    super();
  }
}

@CommandHandler(ErasePayer)
export class ErasePayerHandler implements ICommandHandler<ErasePayer> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, id }: ErasePayer): Promise<PaymentView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const payment = await findPayment(manager, issuerId, id);
      requireStatus('payment', payment, 'minted', 'refunded', 'dismissed');
      if (payment.payer === null) return paymentView(payment);
      const until =
        Math.floor(payment.updatedAt.getTime() / 1000) + (await readRetention(manager, issuerId)).days * DAY;
      if (until * 1000 > Date.now()) {
        const retainedUntil = formatTime(until);
        throw conflict('not-erasable', `The payer's data is kept until ${retainedUntil}.`, { retainedUntil });
      }
      await sql(manager, 'update bank_payment set payer = null where id = $1', [id]);
      change.audit('payment.payer-erased', `payment:${payment.id}`);
      return paymentView(payment);
    });
  }
}
