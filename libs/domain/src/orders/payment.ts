import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import {
  type Cause,
  findById,
  FOLLOWED_COLUMNS,
  type FollowedRow,
  moveOn,
  stepIdFor,
  type Transition,
} from '../follow-ups';
import type { Payer } from './bank-message';
import { moneyOf, unitsOf } from './money';
import type { Order } from './order';

export const PAYMENT_STATUSES = ['received', 'queued', 'minting', 'minted', 'refunded', 'dismissed'] as const;
export type PaymentStatus = (typeof PAYMENT_STATUSES)[number];

export interface Payment extends FollowedRow<PaymentStatus> {
  bankId: string;
  fingerprint: string;
  amount: string | null;
  currency: string | null;
  refunded: string;
  orderId: string | null;
  token: string | null;
  mint: { to: string; amount: string } | null;
  payer: Payer | null;
}

/** The answer to a write has no payer, because an idempotent answer is stored. */
export type PaymentView = Omit<Payment, 'issuerId' | 'fingerprint' | 'payer'> & { payer?: Payer | null };

export const PAYMENT_COLUMNS = `${FOLLOWED_COLUMNS}, bank_id as "bankId", fingerprint, amount, currency, refunded, payer,
  order_id as "orderId",
  (select symbol from bank_order join token on token.id = token_id where bank_order.id = order_id) as token,
  case when status in ('minting', 'minted') then json_build_object('to', mint_wallet, 'amount', mint_amount::text) end as mint`;

export function findPayment(manager: EntityManager, issuerId: string, id: string): Promise<Payment> {
  const statement = `select ${PAYMENT_COLUMNS} from bank_payment where id = $1 and issuer_id = $2`;
  return findById(manager, 'payment', statement, [id, issuerId]);
}

export function paymentView({ issuerId, fingerprint, payer, ...view }: Payment): PaymentView {
  return view;
}

/** One payment is one mint, whichever order it is for. */
export function mintStepOf({ issuerId, fingerprint }: Payment): string {
  return stepIdFor('payment', issuerId, fingerprint);
}

/** What is left of a payment after its refunds; null if its amount is not known. */
export function keptOf({ amount, refunded }: Payment): string | null {
  return amount === null ? null : moneyOf(unitsOf(amount) - unitsOf(refunded));
}

/** Moves a payment on, with the audit entry `payment.STATUS`. */
export async function movePayment(
  change: Change,
  payment: Payment,
  transition: Transition<PaymentStatus>,
  details: object = {},
): Promise<void> {
  const { id, amount, currency, orderId: order } = payment;
  await moveOn(change.manager, 'bank_payment', id, transition);
  const cause = transition.cause?.code;
  change.audit(`payment.${transition.status}`, `payment:${id}`, { amount, currency, order, cause, ...details });
}

export function queuePayment(change: Change, payment: Payment, cause: Cause): Promise<void> {
  return movePayment(change, payment, { status: 'queued', cause, set: { order_id: payment.orderId } });
}

/** For a payment whose mint this change has queued. */
export function markMinting(
  change: Change,
  payment: Payment,
  order: Order,
  mint: { to: string; amount: string },
): Promise<void> {
  const set = { order_id: order.id, operation_id: change.operationId, mint_wallet: mint.to, mint_amount: mint.amount };
  return movePayment(change, { ...payment, orderId: order.id }, { status: 'minting', due: true, set });
}
