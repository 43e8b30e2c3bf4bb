import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Changes } from '../changes';
import type { Actor } from '../common';
import { sql } from '../database';
import { requireStatus } from '../follow-ups';
import { findToken } from '../tokens';
import { findOrder, orderView, type OrderView } from './order';

/** Payments that wait for a decision stay in the queue, and later ones join them. */
export class CancelOrder extends Command<OrderView> {
  constructor(
    readonly actor: Actor,
    readonly target: { symbol: string; id: string },
    readonly reason: string,
  ) {
    super();
  }
}

@CommandHandler(CancelOrder)
export class CancelOrderHandler implements ICommandHandler<CancelOrder> {
  constructor(private readonly changes: Changes) {}

  execute({ actor, target: { symbol, id }, reason }: CancelOrder): Promise<OrderView> {
    return this.changes.run(actor, async (change) => {
      const { manager, issuerId } = change;
      const token = await findToken(manager, issuerId, symbol);
      const order = await findOrder(manager, issuerId, id, token.id);
      if (order.status === 'cancelled') return orderView(order);
      requireStatus('order', order, 'awaiting-payment', 'in-review', 'expired');
      await sql(manager, 'update bank_order set cancelled_at = now() where id = $1', [id]);
      change.audit('order.cancelled', `order:${order.id}`, { token: symbol, reason });
      return orderView(await findOrder(manager, issuerId, id));
    });
  }
}
