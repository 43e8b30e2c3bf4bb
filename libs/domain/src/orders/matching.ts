import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { Cause } from '../follow-ups';
import type { Order } from './order';
import { keptOf, type Payment } from './payment';
import { referencesIn } from './reference';

/** The id of the one order that a payment's text names, or why there is none. */
export async function orderNamedBy(manager: EntityManager, { issuerId, payer }: Payment): Promise<string | Cause> {
  const [order, other] = await sql<{ id: string }>(
    manager,
    'select id from bank_order where issuer_id = $1 and reference = any($2)',
    [issuerId, referencesIn(payer?.reference ?? '')],
  );
  if (other) return { code: 'several-references', message: 'Its text has the references of several orders.' };
  return order?.id ?? { code: 'unknown-reference', message: 'Its text has the reference of no order.' };
}

/** Why the money is not the order's price, or not the only money for it. Then only a person can say what it buys. */
export function moneyMismatch(payment: Payment, order: Order, rivals: string[]): Cause | undefined {
  const due = `${order.total} ${order.currency}`;
  const kept = keptOf(payment);
  if (order.payments.some(({ id, status }) => id !== payment.id && rivals.includes(status))) {
    return { code: 'second-payment', message: 'The order has another payment already.' };
  }
  if (kept === null || payment.currency === null) {
    return { code: 'unreadable', message: 'The message gave no amount or no currency that could be read.' };
  }
  if (payment.currency !== order.currency) {
    return { code: 'wrong-currency', message: `It is in ${payment.currency}, and ${due} is due.` };
  }
  if (kept !== order.total)
    return { code: 'wrong-amount', message: `It is ${kept} ${payment.currency}, and ${due} is due.` };
  return undefined;
}

/** Why a payment does not simply pay an order. Whether the buyer may have the tokens is another question. */
export function mismatchOf(payment: Payment, order: Order): Cause | undefined {
  const money = moneyMismatch(payment, order, ['queued', 'minting', 'minted']);
  if (money) return money;
  if (order.cancelledAt) return { code: 'order-cancelled', message: 'The order is cancelled.' };
  if (payment.createdAt >= order.expiresAt)
    return { code: 'order-expired', message: 'The order had expired when it arrived.' };
  return undefined;
}
