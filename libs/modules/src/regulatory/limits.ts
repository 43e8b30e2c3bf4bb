import type { Bound, Fault, Limit, WarningContext } from '../definition';

/** Refuses every amount until a time; for good, if that is null. */
export function closedUntil(time: number | null, message: () => string): Limit {
  return { allows: [], message, until: () => time };
}

export function warnOfZero(value: bigint | number | undefined, path: string, effect: string): Fault[] {
  return value === 0n || value === 0 ? [{ path, message: `is 0, so ${effect}` }] : [];
}

export function warnIfPast(time: number | undefined, path: string, { now }: WarningContext): Fault[] {
  return time !== undefined && time <= now ? [{ path, message: 'is in the past, so the rule refuses nothing' }] : [];
}

// The quantities on which the bounds of different rules are compared.
export const MOVED = 'the amount of a move';
export const HELD = 'a holding';

/** A cap on holdings caps the amount of a move as well. */
export function holdingsUpTo(max: bigint): Bound[] {
  return [
    { on: HELD, max },
    { on: MOVED, max },
  ];
}
