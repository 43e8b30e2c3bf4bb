import { type OfferingTerms, type OfferingTier, PRICE_DECIMALS } from '@gatehouse/chain';
import { formatAmount, formatTime } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { networkNow } from '../networks';
import { NATIVE_COIN } from '../payments';
import { rebuildingSql } from '../sync';
import { openTasksSql } from '../tokens';
import type { Totals } from './facts';
import { factsSql, type Offering, OFFERING_COLUMNS, type OfferingKind, OFFERINGS, rolesOf } from './offering';
import { type TreasuryNotice, treasuryOf } from './treasury';

export const OFFERING_STATUSES = [
  'pending',
  'scheduled',
  'open',
  'paused',
  'unauthorised',
  'sold-out',
  'ended',
  'closing',
  'closed',
] as const;

export interface TermsView {
  paymentToken: string | null;
  paymentDecimals: number;
  treasury: string;
  start: string | null;
  end: string;
  minInvestment: string;
  nonAccreditedLimit: string | null;
  cap: string;
  price?: string;
  tiers?: OfferingTier[];
  feed?: string;
  maxAge?: number;
  multiplier?: string;
  spreadBps?: number;
}

export interface OfferingView extends TermsView, Totals {
  id: string;
  name: string | null;
  kind: OfferingKind;
  status: (typeof OFFERING_STATUSES)[number];
  address: string | null;
  paymentSymbol: string | null;
  treasuryNotice: TreasuryNotice | null;
  remaining: string;
  createdAt: Date;
}

interface Row extends Offering {
  totals: Partial<Totals>[] | null;
  roles: string[] | null;
  /** It is being opened, or its ledger is being read again. */
  unsettled: boolean;
}

/** Writers of an offering's two kinds of amount, from base units. */
export function formatsOf({
  token,
  terms,
}: Pick<Offering, 'terms'> & { token: { decimals: number } }): Record<
  'tokens' | 'money',
  (units: bigint | string) => string
> {
  return {
    tokens: (units) => formatAmount(BigInt(units), token.decimals),
    money: (units) => formatAmount(BigInt(units), terms.paymentDecimals),
  };
}

export function termsView(kind: OfferingKind, terms: OfferingTerms, token: { decimals: number }): TermsView {
  const { tokens, money } = formatsOf({ token, terms });
  const price = (scaled: string): string => formatAmount(BigInt(scaled), PRICE_DECIMALS);
  const tiers = terms.tiers?.map((tier) => ({ tokens: tokens(tier.tokens), price: price(tier.price) }));
  return {
    paymentToken: terms.paymentToken === NATIVE_COIN.address ? null : terms.paymentToken,
    paymentDecimals: terms.paymentDecimals,
    treasury: terms.treasury,
    start: terms.start === 0 ? null : formatTime(terms.start),
    end: formatTime(terms.end),
    minInvestment: money(terms.minInvestment),
    nonAccreditedLimit: terms.nonAccreditedLimit === null ? null : money(terms.nonAccreditedLimit),
    cap: tokens(terms.cap),
    ...(kind === 'capped' && { price: tiers?.[0]?.price }),
    ...(kind === 'tiered' && { tiers }),
    ...(terms.pricing && { ...terms.pricing, multiplier: price(terms.pricing.multiplier) }),
  };
}

function statusOf(row: Row, remaining: bigint): OfferingView['status'] {
  const now = networkNow(row.indexedTime);
  if (row.closedOnChain) return 'closed';
  if (row.closedAt !== null) return row.address === null ? 'closed' : 'closing';
  if (row.unsettled) return 'pending';
  if (row.address === null || rolesOf(row).some((role) => !row.roles?.includes(BigInt(role).toString()))) {
    return 'unauthorised';
  }
  if (row.paused || row.pausedOnChain) return 'paused';
  if (now >= row.terms.end) return 'ended';
  if (remaining === 0n) return 'sold-out';
  return now < row.terms.start ? 'scheduled' : 'open';
}

function viewOf(row: Row): OfferingView {
  const { id, name, kind, address, terms, paymentSymbol, createdAt } = row;
  const { tokens, money } = formatsOf(row);
  const total = (which: keyof Totals): bigint => BigInt(row.totals?.find((part) => which in part)?.[which] ?? 0);
  const remaining = BigInt(terms.cap) + total('redeemed') - total('sold');
  return {
    id,
    name,
    kind,
    status: statusOf(row, remaining),
    address,
    paymentSymbol,
    ...termsView(kind, terms, row.token),
    ...treasuryOf(row),
    remaining: tokens(remaining),
    sold: tokens(total('sold')),
    raised: money(total('raised')),
    redeemed: tokens(total('redeemed')),
    paidOut: money(total('paidOut')),
    deposited: money(total('deposited')),
    withdrawn: money(total('withdrawn')),
    createdAt,
  };
}

/** Each with the number that orders it. One statement, so that the queue and the ledger are seen at one moment. */
export async function selectViews(
  manager: EntityManager,
  condition: string,
  values: unknown[],
): Promise<{ number: string; view: OfferingView }[]> {
  const rows = await sql<Row>(
    manager,
    `select ${OFFERING_COLUMNS},
       (select jsonb_agg(value) from ${factsSql('offering.totals')}) as totals,
       (select array_agg(key::text) from chain_fact
        where scope = token.registry_id and chain_fact.kind = 'role' and subject = offering.address) as roles,
       exists (select from ${openTasksSql('offering.open', 'offering.id::text')}) or ${rebuildingSql('token')} as unsettled
     from ${OFFERINGS} where ${condition}`,
    values,
  );
  return rows.map((row) => ({ number: row.number, view: viewOf(row) }));
}

export async function readView(manager: EntityManager, id: string): Promise<OfferingView> {
  const [found] = await selectViews(manager, 'offering.id = $1', [id]);
  if (!found) throw new Error(`The offering ${id} does not exist.`);
  return found.view;
}
