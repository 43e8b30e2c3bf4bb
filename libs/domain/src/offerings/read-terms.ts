import { type OfferingTerms, type OfferingTier, PRICE_DECIMALS, PRICE_LIMIT } from '@gatehouse/chain';
import { AMOUNT_LIMIT, sum } from '@gatehouse/modules';
import type { FieldFault } from '../common';
import type { PaymentAsset } from '../payments';
import { FieldReader } from '../tokens';
import type { OfferingKind } from './offering';

/** An offering as a request spells it. Which of the last fields it has depends on its kind. */
export interface NewOffering {
  kind: OfferingKind;
  name?: string;
  paymentToken?: string;
  treasury: string;
  start?: number;
  end: number;
  minInvestment?: string;
  nonAccreditedLimit?: string;
  cap?: string;
  price?: string;
  tiers?: OfferingTier[];
  feed?: string;
  maxAge?: number;
  multiplier?: string;
  spreadBps?: number;
}

export const DEAD_END = 'is a token or the feed, which could never pass the money on';

const FIELDS_OF_KIND: Record<OfferingKind, Partial<Record<keyof NewOffering, 'required' | 'optional'>>> = {
  capped: { cap: 'required', price: 'required' },
  tiered: { tiers: 'required' },
  feed: { cap: 'required', feed: 'required', maxAge: 'required', multiplier: 'optional', spreadBps: 'optional' },
};

/** The faults that need no token to be seen. A field that is itself faulty may hold anything. */
export function shapeFaults(input: NewOffering): FieldFault[] {
  const { kind, start = 0, end } = input;
  const faults: FieldFault[] = [];
  if (typeof start === 'number' && typeof end === 'number' && end <= start) {
    faults.push({ path: 'end', message: 'must be after the start' });
  }
  if (typeof kind !== 'string') return faults;
  const paths = new Set(Object.values(FIELDS_OF_KIND).flatMap(Object.keys)) as Set<keyof NewOffering>;
  for (const path of paths) {
    const [use, given] = [FIELDS_OF_KIND[kind][path], input[path] !== undefined];
    if (given && !use) faults.push({ path, message: `must be left out of a ${kind} offering` });
    if (!given && use === 'required') faults.push({ path, message: `is required for a ${kind} offering` });
  }
  return faults;
}

/** The base units of a request's one amount, which must be above zero. */
export function readPositive(path: string, text: string, decimals: number): bigint {
  const fields = new FieldReader(decimals);
  const units = fields.positiveAmount(path, text);
  fields.throwIfFaulty();
  return units;
}

function readPrice(faults: FieldFault[], path: string, text: string): string {
  const own: FieldFault[] = [];
  const price = new FieldReader(PRICE_DECIMALS, '', own).amount(path, text);
  if (own.length > 0 || price === 0n || price >= PRICE_LIMIT) {
    faults.push({ path, message: `must be above zero and below 10^18, with at most ${PRICE_DECIMALS} decimals` });
  }
  return price.toString();
}

/** Turns a request without faults of shape into a contract's terms. */
export function readTerms(
  input: NewOffering,
  token: { decimals: number; address: string | null },
  asset: PaymentAsset,
): OfferingTerms {
  const faults: FieldFault[] = [];
  const tokens = new FieldReader(token.decimals, '', faults);
  const money = new FieldReader(asset.decimals, '', faults);
  const { treasury, nonAccreditedLimit: limit, cap: givenCap = '', feed, maxAge = 0, spreadBps = 0 } = input;
  if (asset.address === token.address) money.fault('paymentToken', 'is the token that is sold');
  if ([asset.address, token.address, feed].includes(treasury)) {
    money.fault('treasury', DEAD_END);
  }
  const common = {
    paymentToken: asset.address,
    paymentDecimals: asset.decimals,
    treasury,
    start: input.start ?? 0,
    end: input.end,
    minInvestment: money.amount('minInvestment', input.minInvestment ?? '0').toString(),
    nonAccreditedLimit: limit === undefined ? null : money.amount('nonAccreditedLimit', limit).toString(),
  };

  const tiers = input.tiers?.map((tier, index) => ({
    tokens: tokens.positiveAmount(`tiers[${index}].tokens`, tier.tokens).toString(),
    price: readPrice(faults, `tiers[${index}].price`, tier.price),
  }));
  const units = tiers ? sum(tiers.map((tier) => BigInt(tier.tokens))) : tokens.positiveAmount('cap', givenCap);
  if (units >= AMOUNT_LIMIT) tokens.fault('tiers', 'add up to more than a token can have');
  const cap = units.toString();
  const priced =
    feed === undefined
      ? { tiers: tiers ?? [{ tokens: cap, price: readPrice(faults, 'price', input.price ?? '') }] }
      : { pricing: { feed, maxAge, spreadBps, multiplier: readPrice(faults, 'multiplier', input.multiplier ?? '1') } };
  tokens.throwIfFaulty();
  return { ...common, cap, ...priced };
}
