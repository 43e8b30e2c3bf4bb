import type { AmountRange, Limit } from '../definition';
import { leastCommonMultiple } from '../values';

export type Amounts = Pick<Limit, 'allows' | 'step'>;

function contains({ min, max }: AmountRange, amount: bigint): boolean {
  return (min === undefined || amount >= min) && (max === undefined || amount <= max);
}

export function permits({ allows, step }: Amounts, amount: bigint): boolean {
  return (step === undefined || amount % step === 0n) && allows.some((range) => contains(range, amount));
}

/** The largest amount up to `ceiling` that every limit permits, or zero. */
export function largestPermitted(limits: readonly Amounts[], ceiling: bigint): bigint {
  const step = limits.reduce((common, limit) => leastCommonMultiple(common, limit.step ?? 1n), 1n);
  let amount = ceiling - (ceiling % step);
  // Each round drops to the top of a lower range, so there are no more rounds than ranges.
  while (amount > 0n) {
    const refusing = limits.find((limit) => !permits(limit, amount));
    if (!refusing) return amount;
    let top = 0n;
    for (const { max } of refusing.allows) if (max !== undefined && max < amount && max > top) top = max;
    amount = top - (top % step);
  }
  return 0n;
}

export function isUnbounded({ allows }: Amounts): boolean {
  return allows.some(({ max }) => max === undefined);
}
