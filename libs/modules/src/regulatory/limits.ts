import type { Bound, Fault, Limit, RuleCheck, RuleMove, WarningContext } from '../definition';

/** Refuses every amount until a time; for good, if that is null. */
export function closedUntil(time: number | null, message: () => string): Limit {
  return { allows: [], message, until: () => time };
}

/** A rule that is a plain ceiling on the amount. Its `ceiling` and its `limits` come from one function, and so agree. */
export function upTo(
  ceiling: (move: RuleMove) => bigint,
  message: (move: RuleMove) => string,
  until?: (move: RuleMove) => number | null,
): Pick<RuleCheck, 'ceiling' | 'limits'> {
  return {
    ceiling,
    limits: (move) => [
      { allows: [{ max: ceiling(move) }], message: () => message(move), until: () => until?.(move) ?? null },
    ],
  };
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
