import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { Page, PageRequest } from '../common';
import { readNewestFirst, sql } from '../database';
import { findToken } from '../tokens';
import { type BankView, findBank } from './bank';
import { findOrder, ORDER_COLUMNS, ORDER_STATUS, type OrderStatus, orderView, type OrderView } from './order';
import {
  findPayment,
  type Payment,
  PAYMENT_COLUMNS,
  type PaymentStatus,
  paymentView,
  type PaymentView,
} from './payment';
import { referencesIn } from './reference';

export interface OrderFilter extends PageRequest {
  status?: OrderStatus;
  ref?: string;
  reference?: string;
}

export interface PaymentFilter extends PageRequest {
  status?: PaymentStatus;
  bankId?: string;
}

/** `received` is the sum of the five others. */
export type PaymentTotals = { currency: string } & Record<
  'received' | 'minted' | 'minting' | 'queued' | 'refunded' | 'dismissed',
  string
>;

function withPayer(payment: Payment): PaymentView {
  return { ...paymentView(payment), payer: payment.payer };
}

function keptWhile(...statuses: PaymentStatus[]): string {
  return `trim_scale(coalesce(sum(amount - refunded) filter (where status = any('{${statuses.join()}}')), 0))`;
}

@Injectable()
export class OrderQueries {
  constructor(private readonly dataSource: DataSource) {}

  bank(issuerId: string): Promise<BankView> {
    return findBank(this.dataSource.manager, issuerId);
  }

  async order(issuerId: string, symbol: string, id: string): Promise<OrderView> {
    const { manager } = this.dataSource;
    return orderView(await findOrder(manager, issuerId, id, (await findToken(manager, issuerId, symbol)).id));
  }

  async orders(issuerId: string, symbol: string, filter: OrderFilter): Promise<Page<OrderView>> {
    const { manager } = this.dataSource;
    const { status = null, ref = null, reference } = filter;
    const token = await findToken(manager, issuerId, symbol);
    return readNewestFirst(
      manager,
      filter,
      `${ORDER_COLUMNS} from bank_order where issuer_id = $1 and token_id = $2
         and ($3::text is null or ${ORDER_STATUS} = $3)
         and ($4::text is null or investor_id = (select id from investor where issuer_id = $1 and ref = $4))
         and ($5::text[] is null or reference = any($5))`,
      [issuerId, token.id, status, ref, reference === undefined ? null : referencesIn(reference)],
    );
  }

  async payment(issuerId: string, id: string): Promise<PaymentView> {
    return withPayer(await findPayment(this.dataSource.manager, issuerId, id));
  }

  async payments(issuerId: string, filter: PaymentFilter): Promise<Page<PaymentView>> {
    const page = await readNewestFirst<Payment>(
      this.dataSource.manager,
      filter,
      `${PAYMENT_COLUMNS} from bank_payment where issuer_id = $1
         and ($2::text is null or status = $2) and ($3::text is null or bank_id = $3)`,
      [issuerId, filter.status ?? null, filter.bankId ?? null],
    );
    return { ...page, items: page.items.map(withPayer) };
  }

  /** `unreadable` counts the messages in the queue that are in no sum. */
  async totals(issuerId: string): Promise<{ currencies: PaymentTotals[]; unreadable: number }> {
    const rows = await sql<PaymentTotals & { readable: boolean; waiting: number }>(
      this.dataSource.manager,
      `select currency, amount is not null and currency is not null as readable, trim_scale(sum(amount)) as received,
         ${keptWhile('minted')} as minted, ${keptWhile('minting')} as minting,
         ${keptWhile('received', 'queued')} as queued, trim_scale(sum(refunded)) as refunded,
         ${keptWhile('dismissed')} as dismissed, (count(*) filter (where status = 'queued'))::integer as waiting
       from bank_payment where issuer_id = $1 group by 1, 2 order by 1`,
      [issuerId],
    );
    return {
      currencies: rows.filter(({ readable }) => readable).map(({ readable, waiting, ...totals }) => totals),
      unreadable: rows.reduce((count, { readable, waiting }) => count + (readable ? 0 : waiting), 0),
    };
  }
}
