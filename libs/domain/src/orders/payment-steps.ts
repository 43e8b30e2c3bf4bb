import { Injectable } from '@nestjs/common';
import { parseAmount, type Reason } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { type Change, Changes } from '../changes';
import { type IssuerMove, MoveJudge } from '../checks';
import { type Actor, workerActor } from '../common';
import {
  acceptUnattendedMove,
  ifUnchanged,
  type MadeMove,
  madeMove,
  outcomeOf,
  refusalCause,
  type Steps,
} from '../follow-ups';
import { tokenById, type TokenRef } from '../tokens';
import { mismatchOf, orderNamedBy } from './matching';
import { buyerOf, findOrder, type Order } from './order';
import { findPayment, markMinting, mintStepOf, movePayment, type Payment, queuePayment } from './payment';

export function bankActor(issuerId: string): Actor {
  return { issuerId, id: 'bank', name: 'bank' };
}

/** A mint for an order, as the policy has judged it. */
export interface Sale {
  token: TokenRef;
  move: IssuerMove & { kind: 'mint' };
  /** With the reasons that lie in the buyer, read anew. Call it under the issuer's lock. */
  refusals(manager: EntityManager): Promise<Reason[]>;
}

function markMinted(change: Change, payment: Payment, { to, amount, transaction }: MadeMove): Promise<void> {
  const set = { order_id: payment.orderId, mint_wallet: to, mint_amount: amount };
  return movePayment(change, payment, { status: 'minted', set }, { transaction });
}

/** Matches a payment that has been stored, and follows its mint. */
@Injectable()
export class PaymentSteps implements Steps {
  readonly table = 'bank_payment';

  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly moveJudge: MoveJudge,
  ) {}

  async take(issuerId: string, id: string): Promise<void> {
    const payment = await findPayment(this.dataSource.manager, issuerId, id);
    if (payment.status === 'received' && !(await this.recall(payment))) await this.match(payment);
    if (payment.status === 'minting') await this.followMint(payment);
  }

  /** Tells whether an undecided payment was minted for after all, as a restore from a backup forgets, and notes it. */
  async recall(payment: Payment): Promise<boolean> {
    const { manager } = this.dataSource;
    const made = await madeMove(manager, payment.issuerId, mintStepOf(payment));
    if (!made) return false;
    const named = payment.orderId ?? (await orderNamedBy(manager, payment));
    await ifUnchanged(this.changes, workerActor(payment.issuerId), this.table, payment, (change) =>
      markMinted(change, { ...payment, orderId: typeof named === 'string' ? named : null }, made),
    );
    return true;
  }

  /** Judging may wait for the network, so it is done before the issuer is locked. */
  async judge(payment: Payment, order: Order, to = order.wallet, amount = order.amount): Promise<Sale> {
    const token = await tokenById(this.dataSource.manager, order.tokenId);
    const move = {
      kind: 'mint',
      to,
      amount: parseAmount(amount, token.decimals),
      stepId: mintStepOf(payment),
    } as const;
    const [reasons = []] = await this.moveJudge.judge(this.dataSource.manager, token.id, [move]);
    return {
      token,
      move,
      refusals: async (manager) => [...reasons, ...(await buyerOf(manager, token, to, order.investorId)).reasons],
    };
  }

  private async match(payment: Payment): Promise<void> {
    const { issuerId, id } = payment;
    const named = await orderNamedBy(this.dataSource.manager, payment);
    if (typeof named !== 'string')
      return ifUnchanged(this.changes, bankActor(issuerId), this.table, payment, (change) =>
        queuePayment(change, payment, named),
      );

    const sale = await this.judge(payment, await findOrder(this.dataSource.manager, issuerId, named));
    return ifUnchanged(this.changes, bankActor(issuerId), this.table, payment, async (change) => {
      const order = await findOrder(change.manager, issuerId, named);
      const cause =
        mismatchOf(await findPayment(change.manager, issuerId, id), order) ??
        refusalCause(await sale.refusals(change.manager)) ??
        (await acceptUnattendedMove(change, sale.token, sale.move, { order: order.id, payment: id }));
      if (cause) await queuePayment(change, { ...payment, orderId: order.id }, cause);
      else await markMinting(change, payment, order, { to: order.wallet, amount: order.amount });
    });
  }

  private followMint(payment: Payment): Promise<void> {
    return ifUnchanged(this.changes, workerActor(payment.issuerId), this.table, payment, async (change) => {
      const outcome = await outcomeOf(change.manager, payment.operationId, 'mint-failed');
      if (outcome?.failure) await queuePayment(change, payment, outcome.failure);
      else if (outcome) await markMinted(change, payment, outcome.made);
    });
  }
}
