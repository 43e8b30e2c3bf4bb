import { formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { FundsFact, PurchaseFact, RedemptionFact } from './facts';
import type { Offering } from './offering';
import { formatsOf } from './offering-view';

export const TRADE_KINDS = [
  'offering.purchase',
  'offering.redemption',
  'offering.deposit',
  'offering.withdrawal',
] as const;
export type TradeKind = (typeof TRADE_KINDS)[number];

/** A fact about money that entered or left an offering. */
export interface TradeRow {
  kind: TradeKind;
  key: string;
  value: PurchaseFact | RedemptionFact | FundsFact;
}

export type TradeView = { at: string; block: number; logIndex: number; transactionHash: string } & (
  | { buyer: string; payer: string; ref: string | null; tokens: string; cost: string }
  | { holder: string; ref: string | null; tokens: string; proceeds: string }
  | { amount: string; treasury: string }
);

const LOG_BITS = 32n;
/** The registry takes numbers that the database could not have given. */
const NUMBER_LIMIT = 2n ** 63n;

/** The highest key that a fact of this block can have. */
export function lastKeyOf(block: number): bigint {
  return (BigInt(block + 1) << LOG_BITS) - 1n;
}

async function refsOf(manager: EntityManager, issuerId: string, rows: TradeRow[]): Promise<Map<string, string>> {
  const numbers = rows.flatMap(({ value }) => ('investor' in value ? [value.investor] : []));
  const investors = await sql<{ id: string; ref: string }>(
    manager,
    'select id, ref from investor where id = any($1) and issuer_id = $2',
    [numbers.filter((number) => BigInt(number) < NUMBER_LIMIT), issuerId],
  );
  return new Map(investors.map(({ id, ref }) => [id, ref]));
}

export async function tradeViews(manager: EntityManager, offering: Offering, rows: TradeRow[]): Promise<TradeView[]> {
  const refs = await refsOf(manager, offering.token.issuerId, rows);
  const format = formatsOf(offering);
  return rows.map(({ key, value }): TradeView => {
    const place = {
      at: formatTime(value.time),
      block: Number(BigInt(key) >> LOG_BITS),
      logIndex: Number(BigInt.asUintN(Number(LOG_BITS), BigInt(key))),
      transactionHash: value.transactionHash,
    };
    if ('amount' in value) return { amount: format.money(value.amount), treasury: value.treasury, ...place };
    const traded = { ref: refs.get(value.investor) ?? null, tokens: format.tokens(value.tokens) };
    return 'buyer' in value
      ? { buyer: value.buyer, payer: value.payer, ...traded, cost: format.money(value.cost), ...place }
      : { holder: value.holder, ...traded, proceeds: format.money(value.proceeds), ...place };
  });
}
