import { invalidInput, isWithinIpRanges } from '../common';
import { forbidden, type Grant, type Principal } from './principal';

/** A key goes on working after its maker has left the provider's groups, so it must end by itself. */
export const USER_KEY_DAYS = 90;

type Limits = Pick<Grant, 'cidrs' | 'expiresAt'>;

/** The most that a principal can hand on. */
export function limitsOf({ kind, cidrs, expiresAt }: Principal): Limits {
  return { cidrs, expiresAt: kind === 'user' ? new Date(Date.now() + USER_KEY_DAYS * 86_400_000) : expiresAt };
}

export function futureTime(seconds: number): Date {
  if (seconds * 1000 <= Date.now()) throw invalidInput([{ path: 'expiresAt', message: 'must be in the future' }]);
  return new Date(seconds * 1000);
}

/** Roles need no comparing: only `admin` makes keys for others, and it may do what every role may. */
export function requireNoStronger(key: Limits, maker: Principal): void {
  const { cidrs, expiresAt } = limitsOf(maker);
  const tooStrong = (limit: string): Error =>
    forbidden(`A key cannot be stronger than its maker: it must ${limit}.`, 'key-too-strong');
  if (expiresAt && !(key.expiresAt && key.expiresAt <= expiresAt))
    throw tooStrong(`expire by ${expiresAt.toISOString()}`);
  if (cidrs && !key.cidrs?.every((range) => isWithinIpRanges(range, cidrs))) {
    throw tooStrong(`be bound to addresses within ${cidrs.join(', ')}`);
  }
}
