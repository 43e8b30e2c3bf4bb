import type { AmountRange, Limit } from '../definition';
import { leastCommonMultiple } from '../values';

export type Amounts = Pick<Limit, 'allows' | 'step'>;

function contains({ min, max }: AmountRange, amount: bigint): boolean {
  return (min === undefined || amount >= min) && (max === undefined || amount <= max);
}

export function permits({ allows, step }: Amounts, amount: bigint): boolean {
  if (step !== undefined && amount % step !== 0n) return false;
  for (const range of allows) if (contains(range, amount)) return true;
  return false;
}

/** The largest amount up to `ceiling` that every limit permits, or zero. */
export function largestPermitted(limits: readonly Amounts[], ceiling: bigint): bigint {
  let step = 1n;
  for (const limit of limits) if (limit.step !== undefined) step = leastCommonMultiple(step, limit.step);
  const roundedDown = (units: bigint): bigint => (step === 1n ? units : units - (units % step));
  let amount = roundedDown(ceiling);
  // Each round drops to the top of a lower range, so there are no more rounds than ranges.
  while (amount > 0n) {
    const refusing = limits.find((limit) => !permits(limit, amount));
    if (!refusing) return amount;
    let top = 0n;
    for (const { max } of refusing.allows) if (max !== undefined && max < amount && max > top) top = max;
    amount = roundedDown(top);
  }
  return 0n;
}

export function isUnbounded({ allows }: Amounts): boolean {
  return allows.some(({ max }) => max === undefined);
}
