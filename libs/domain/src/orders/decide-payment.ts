import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { formatAmount } from '@gatehouse/modules';
import { DataSource } from 'typeorm';
import { type Accepted, type Change, Changes } from '../changes';
import { type Actor, conflict, invalidInput } from '../common';
import { sql } from '../database';
import { refusalCause, requireStatus } from '../follow-ups';
import { acceptMove, transferRefused } from '../moves';
import { readAmount, tokenById } from '../tokens';
import { mismatchOf, moneyMismatch } from './matching';
import { unitsOf } from './money';
import { findOrder, type Order } from './order';
import {
  findPayment,
  markMinting,
  movePayment,
  type Payment,
  paymentView,
  type PaymentView,
  queuePayment,
} from './payment';
import { PaymentSteps, type Sale } from './payment-steps';

type MintDecision = { action: 'mint'; order?: string; amount?: string; wallet?: string };

export type PaymentDecision = { reason: string } & (
  MintDecision | { action: 'assign'; order: string } | { action: 'refund'; amount?: string } | { action: 'dismiss' }
);

/** Takes a payment out of the queue, or a step towards that. */
export class DecidePayment extends Command<Accepted<PaymentView>> {
  constructor(
    readonly actor: Actor,
    readonly id: string,
    readonly decision: PaymentDecision,
  ) {
    super();
  }
}

/** One stays `received` for as long as the policy cannot be asked, and must be refundable meanwhile. */
const UNDECIDED = ['queued', 'received'] as const;

type Write = (change: Change, payment: Payment) => Promise<void>;

/** The amount is the sum of all refunds so far, so that a repeat of the request adds nothing. */
async function refund(change: Change, payment: Payment, amount: string | undefined, reason: string): Promise<void> {
  const whole = payment.amount ?? '0';
  if (amount !== undefined && unitsOf(amount) > unitsOf(whole)) {
    throw invalidInput([{ path: 'amount', message: `is more than the ${whole} that is known to have been paid` }]);
  }
  if (amount === undefined || amount === whole) {
    return movePayment(change, payment, { status: 'refunded', set: { refunded: whole } }, { reason });
  }
  if (amount === payment.refunded) return;
  await sql(change.manager, 'update bank_payment set refunded = $2 where id = $1', [payment.id, amount]);
  change.audit('payment.partly-refunded', `payment:${payment.id}`, {
    refunded: amount,
    currency: payment.currency,
    reason,
  });
}

function dismiss(change: Change, payment: Payment, reason: string): Promise<void> {
  if (payment.orderId !== null && !['id-reused', 'unreadable'].includes(payment.cause?.code ?? '')) {
    throw conflict('payment-is-for-an-order', 'This money was paid for an order. Mint for it, assign it or refund it.');
  }
  return movePayment(change, payment, { status: 'dismissed' }, { reason });
}

async function sell(
  change: Change,
  payment: Payment,
  order: Order,
  { token, move }: Sale,
  reason: string,
): Promise<void> {
  await acceptMove(change, token, move, { order: order.id, payment: payment.id, reason });
  await markMinting(change, payment, order, { to: move.to, amount: formatAmount(BigInt(move.amount), token.decimals) });
}

@CommandHandler(DecidePayment)
export class DecidePaymentHandler implements ICommandHandler<DecidePayment> {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly steps: PaymentSteps,
  ) {}

  async execute({ actor, id, decision }: DecidePayment): Promise<Accepted<PaymentView>> {
    const seen = await findPayment(this.dataSource.manager, actor.issuerId, id);
    requireStatus('payment', seen, ...UNDECIDED);
    if (await this.steps.recall(seen))
      throw conflict('wrong-status', 'The ledger has a mint for this payment already.');
    const write = await this.prepare(seen, decision);
    return this.changes.run(actor, async (change) => {
      const payment = await findPayment(change.manager, actor.issuerId, id);
      requireStatus('payment', payment, ...UNDECIDED);
      if (payment.orderId !== seen.orderId)
        throw conflict('payment-changed', 'The payment has just been assigned. Look at it again.');
      await write(change, payment);
      return paymentView(await findPayment(change.manager, actor.issuerId, id));
    });
  }

  private async prepare(seen: Payment, decision: PaymentDecision): Promise<Write> {
    const { reason } = decision;
    switch (decision.action) {
      case 'mint':
        return this.prepareMint(seen, decision, reason);
      case 'assign':
        return this.prepareAssignment(seen, decision.order, reason);
      case 'refund':
        return (change, payment) => refund(change, payment, decision.amount, reason);
      case 'dismiss':
        return (change, payment) => dismiss(change, payment, reason);
    }
  }

  /** The order's terms give way to the person's word. The policy does not. */
  private async prepareMint(queued: Payment, asked: MintDecision, reason: string): Promise<Write> {
    const { issuerId, orderId } = queued;
    const id = asked.order ?? orderId;
    if (id === null) throw invalidInput([{ path: 'order', message: 'is required, since the payment is for no order' }]);
    const seen = await findOrder(this.dataSource.manager, issuerId, id);
    const { decimals } = await tokenById(this.dataSource.manager, seen.tokenId);
    if (asked.amount !== undefined && readAmount(asked.amount, decimals) === 0n) {
      throw invalidInput([{ path: 'amount', message: 'must be above zero' }]);
    }
    if (seen.investorId === null && (asked.wallet ?? seen.wallet) !== seen.wallet) {
      throw invalidInput([{ path: 'wallet', message: "cannot replace the order's, which belonged to no investor" }]);
    }
    const sale = await this.steps.judge(queued, seen, asked.wallet, asked.amount);
    return async (change, payment) => {
      const order = await findOrder(change.manager, issuerId, id);
      const mismatch = asked.amount === undefined && moneyMismatch(payment, order, ['minting', 'minted']);
      if (mismatch) throw conflict('amount-needed', `${mismatch.message} Say in amount how many tokens it buys.`);
      const reasons = await sale.refusals(change.manager);
      if (reasons.length > 0) throw transferRefused(reasons);
      await sell(change, payment, order, sale, reason);
    };
  }

  /** As if the payment had named that order. */
  private async prepareAssignment(queued: Payment, id: string, reason: string): Promise<Write> {
    const { issuerId } = queued;
    const sale = await this.steps.judge(queued, await findOrder(this.dataSource.manager, issuerId, id));
    return async (change, payment) => {
      const order = await findOrder(change.manager, issuerId, id);
      change.audit('payment.assigned', `payment:${payment.id}`, { order: order.id, previous: payment.orderId, reason });
      const cause = mismatchOf(payment, order) ?? refusalCause(await sale.refusals(change.manager));
      if (cause) await queuePayment(change, { ...payment, orderId: order.id }, cause);
      else await sell(change, payment, order, sale, reason);
    };
  }
}
