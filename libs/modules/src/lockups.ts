import type { Seizure } from './definition';
import type { Lockup } from './state';
import { excess, smaller, sum } from './values';

export function vestedOf({ amount, start, duration, step, cliff }: Omit<Lockup, 'struck'>, at: number): bigint {
  if (at >= start + duration) return amount;
  if (at < start + cliff) return 0n;
  const elapsed = at - start;
  return (amount * BigInt(elapsed - (elapsed % step))) / BigInt(duration);
}

/** What one lockup still locks. */
export function lockedBy(lockup: Lockup, at: number): bigint {
  return excess(lockup.amount, lockup.struck + vestedOf(lockup, at));
}

export function lockedByAll(lockups: readonly Lockup[], at: number): bigint {
  return sum(lockups.map((lockup) => lockedBy(lockup, at)));
}

/** How much to strike off each lock, in the order given, so that locks do not outlive the tokens that were taken. */
export function strikesOf(locks: readonly bigint[], { taken, holdingAfter }: Seizure): bigint[] {
  let left = smaller(taken, excess(sum(locks), holdingAfter));
  return locks.map((locked) => {
    const struck = smaller(left, locked);
    left -= struck;
    return struck;
  });
}

export function strikeLockups(seizure: Seizure): void {
  const lastFirst = seizure.wallet.investor.lockups.toReversed();
  const locks = lastFirst.map((lockup) => lockedBy(lockup, seizure.at));
  const strikes = strikesOf(locks, seizure);
  lastFirst.forEach((lockup, index) => (lockup.struck += strikes[index] ?? 0n));
}
