import { DECIMAL_PATTERN, formatAmount, InvalidValue, parseAmount } from '@gatehouse/modules';

/** Prices and sums are compared at this precision, whatever their currency. */
const MONEY_DECIMALS = 18;

const MONEY_PATTERN = /^\d{1,30}(\.\d{1,18})?$/;
const CURRENCIES = new Set(Intl.supportedValuesOf('currency'));

export function parseCurrency(text: unknown): string {
  const code = typeof text === 'string' && /^[a-z]{3}$/i.test(text) ? text.toUpperCase() : '';
  if (CURRENCIES.has(code)) return code;
  throw new InvalidValue('must be an ISO 4217 code, such as EUR');
}

export function unitsOf(money: string): bigint {
  return parseAmount(money, MONEY_DECIMALS);
}

export function moneyOf(units: bigint): string {
  return formatAmount(units, MONEY_DECIMALS);
}

/** Gives a sum above zero in its shortest spelling. */
export function parseMoney(text: unknown): string {
  if (typeof text !== 'string' || !DECIMAL_PATTERN.test(text)) {
    throw new InvalidValue('must be a decimal string with no sign or exponent, such as "12.50"');
  }
  if (!MONEY_PATTERN.test(text))
    throw new InvalidValue('must have at most 30 digits before the point, and 18 after it');
  if (unitsOf(text) === 0n) throw new InvalidValue('must be above zero');
  return moneyOf(unitsOf(text));
}

/** What base units of a token cost, rounded up to the currency's smallest coin. */
export function totalOf(amount: bigint, decimals: number, price: string, currency: string): string {
  const { maximumFractionDigits: places = 0 } = new Intl.NumberFormat('en', {
    style: 'currency',
    currency,
  }).resolvedOptions();
  const coin = 10n ** BigInt(decimals + MONEY_DECIMALS - places);
  return formatAmount((amount * unitsOf(price) + coin - 1n) / coin, places);
}

export function isPayable(total: string): boolean {
  return MONEY_PATTERN.test(total);
}
