import type { Reason } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { findById } from '../follow-ups';

export const ORDER_STATUSES = ['awaiting-payment', 'in-review', 'minting', 'minted', 'expired', 'cancelled'] as const;
export type OrderStatus = (typeof ORDER_STATUSES)[number];

export interface OrderView {
  id: string;
  token: string;
  status: OrderStatus;
  reference: string;
  ref: string | null;
  wallet: string;
  amount: string;
  price: string;
  total: string;
  currency: string;
  /** Tokens, over all its payments. A decision can make it differ from `amount`. */
  minted: string;
  payments: {
    id: string;
    status: string;
    amount: string | null;
    currency: string | null;
    operationId: string | null;
  }[];
  expiresAt: Date;
  cancelledAt: Date | null;
  createdAt: Date;
}

export type Order = OrderView & { tokenId: string; investorId: string | null };

const hasPayment = (status: string): string =>
  `exists (select from bank_payment where order_id = bank_order.id and status = '${status}')`;

/** An order has no status of its own to get out of step with its payments. */
export const ORDER_STATUS = `case
  when ${hasPayment('minting')} then 'minting'
  when ${hasPayment('minted')} then 'minted'
  when cancelled_at is not null then 'cancelled'
  when ${hasPayment('queued')} then 'in-review'
  when expires_at <= now() then 'expired'
  else 'awaiting-payment' end`;

export const ORDER_COLUMNS = `id, (select symbol from token where id = token_id) as token, ${ORDER_STATUS} as status,
  reference, (select ref from investor where id = investor_id) as ref, wallet, amount, price, total, currency,
  (select trim_scale(coalesce(sum(mint_amount), 0)) from bank_payment
   where order_id = bank_order.id and status = 'minted') as minted,
  (select coalesce(json_agg(json_build_object('id', id, 'status', status, 'amount', amount::text, 'currency', currency,
     'operationId', operation_id) order by position), '[]') from bank_payment where order_id = bank_order.id) as payments,
  expires_at as "expiresAt", cancelled_at as "cancelledAt", created_at as "createdAt"`;

/** Among all of the issuer's orders, or those of one token. */
export function findOrder(manager: EntityManager, issuerId: string, id: string, tokenId?: string): Promise<Order> {
  return findById(
    manager,
    'order',
    `select ${ORDER_COLUMNS}, token_id as "tokenId", investor_id as "investorId" from bank_order
     where id = $1 and issuer_id = $2 and token_id = coalesce($3, token_id)`,
    [id, issuerId, tokenId ?? null],
  );
}

export function orderView({ tokenId, investorId, ...view }: Order): OrderView {
  return view;
}

export interface Buyer {
  investorId: string | null;
  /** Against a sale to it, besides the policy's. */
  reasons: Reason[];
}

/** Who has a wallet now. With `investorId`, that is whom it has to belong to. */
export async function buyerOf(
  manager: EntityManager,
  { issuerId, id: tokenId }: { issuerId: string; id: string },
  wallet: string,
  investorId: string | null,
): Promise<Buyer> {
  const [owner] = await sql<{ id: string | null; unlinking: boolean; canBuy: boolean | null }>(
    manager,
    `select wallet.investor_id as id, unlinking, can_buy_from_offering as "canBuy" from wallet
     left join holder_terms terms on token_id = $2 and terms.investor_id = wallet.investor_id
     where issuer_id = $1 and address = $3`,
    [issuerId, tokenId, wallet],
  );
  const reasons: Reason[] = [];
  if (owner?.unlinking || (investorId !== null && owner?.id !== investorId)) {
    reasons.push({
      code: 'wallet-not-linked',
      party: 'receiver',
      message: "The wallet is not, or is no longer, the buyer's.",
    });
  }
  if (owner?.canBuy === false) {
    reasons.push({ code: 'cannot-buy', party: 'receiver', message: "The buyer's canBuyFromOffering is false." });
  }
  return { investorId: owner?.id ?? null, reasons };
}
