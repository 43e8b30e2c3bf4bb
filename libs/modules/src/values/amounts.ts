import { InvalidValue } from './invalid-value';

const AMOUNT_DIGITS = 48;
const PERCENT_DECIMALS = 18;

/** Every amount and every supply is below this many base units, so that no product overflows on chain. */
export const AMOUNT_LIMIT = 10n ** BigInt(AMOUNT_DIGITS);

/** 100%, in the units of `parsePercent`. */
export const WHOLE = 100n * 10n ** BigInt(PERCENT_DECIMALS);

export const DECIMAL_PATTERN = /^(\d+)(?:\.(\d+))?$/;

/** The digits that matter on each side of the point, or null for anything but a plain decimal string. */
function significantDigits(text: unknown): [whole: string, fraction: string] | null {
  const match = typeof text === 'string' ? DECIMAL_PATTERN.exec(text) : null;
  if (!match) return null;
  const [, whole = '', fraction = ''] = match;
  let end = fraction.length;
  while (fraction[end - 1] === '0') end -= 1;
  return [whole.replace(/^0+/, ''), fraction.slice(0, end)];
}

/** Turns a decimal string in token units into base units. Never rounds. */
export function parseAmount(text: unknown, decimals: number): bigint {
  const digits = significantDigits(text);
  if (!digits) throw new InvalidValue('must be a decimal string with no sign or exponent, such as "100" or "0.5"');
  const [whole, fraction] = digits;
  if (fraction.length > decimals) {
    const places = fraction.length === 1 ? '1 decimal' : `${fraction.length} decimals`;
    throw new InvalidValue(`has ${places}, and the token has ${decimals}`);
  }
  if (whole.length + decimals > AMOUNT_DIGITS) throw new InvalidValue(`must be below 10^${AMOUNT_DIGITS - decimals}`);
  return BigInt(whole + fraction.padEnd(decimals, '0'));
}

/** Writes base units as a decimal string in token units, without trailing zeros. */
export function formatAmount(units: bigint, decimals: number): string {
  if (units < 0n) return `-${formatAmount(-units, decimals)}`;
  const digits = units.toString().padStart(decimals + 1, '0');
  const point = digits.length - decimals;
  const fraction = digits.slice(point).replace(/0+$/, '');
  return fraction ? `${digits.slice(0, point)}.${fraction}` : digits.slice(0, point);
}

/** Turns "9.9" into a share of `WHOLE`. */
export function parsePercent(text: unknown): bigint {
  const digits = significantDigits(text);
  if (!digits) throw new InvalidValue('must be a decimal string, such as "9.9" for 9.9%');
  const [whole, fraction] = digits;
  if (fraction.length > PERCENT_DECIMALS) throw new InvalidValue(`must have at most ${PERCENT_DECIMALS} decimals`);
  const share = whole.length > 3 ? null : BigInt(whole + fraction.padEnd(PERCENT_DECIMALS, '0'));
  if (share === null || share > WHOLE) throw new InvalidValue('must be at most 100');
  return share;
}

export function formatPercent(share: bigint): string {
  return `${formatAmount(share, PERCENT_DECIMALS)}%`;
}

export function smaller(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

/** `a − b`, or zero where that would be negative. */
export function excess(a: bigint, b: bigint): bigint {
  return a > b ? a - b : 0n;
}

export function sum(amounts: Iterable<bigint>): bigint {
  let total = 0n;
  for (const amount of amounts) total += amount;
  return total;
}

export function leastCommonMultiple(a: bigint, b: bigint): bigint {
  let [divisor, rest] = [a, b];
  while (rest > 0n) [divisor, rest] = [rest, divisor % rest];
  return (a / divisor) * b;
}
