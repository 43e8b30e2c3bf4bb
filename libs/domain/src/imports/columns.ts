import {
  addressText,
  amount,
  BadCell,
  type Column,
  type ColumnType,
  orNull,
  reference,
  refine,
  text,
  time,
} from '@gatehouse/files';
import { InvalidValue, parseAmount, parseName, quote } from '@gatehouse/modules';
import { LONGEST_REASON, parseRef, parseText } from '../common';
import type { TokenRef } from '../tokens';
import { parseAddressQuickly } from './addresses';

/** Holds a column to the rule that the routes have for the same value. */
export function checked<From, To>(type: ColumnType<From>, parse: (value: From) => To): ColumnType<To> {
  return refine(type, (value) => {
    try {
      return parse(value);
    } catch (error) {
      throw error instanceof InvalidValue ? new BadCell(error.message) : error;
    }
  });
}

export function required<Value>(column: Column<Value> | ColumnType<Value>): Column<Value> & { required: 'cell' } {
  return { ...(typeof column === 'function' ? { type: column } : column), required: 'cell' };
}

export const address = checked(addressText, parseAddressQuickly);

/** Of an allowlist, a topic, an attester or a reason. */
export const label = checked(reference, parseName);

/** An empty cell leaves a date as it is, so it takes a word to remove one. */
export const timeOrNone = orNull(/^none$/i, time);

/** Base units of the token. */
export function units({ decimals }: TokenRef): ColumnType<bigint> {
  return checked(amount, (value) => parseAmount(value, decimals));
}

export function aboveZero(type: ColumnType<bigint>): ColumnType<bigint> {
  return refine(type, (value) => {
    if (value === 0n) throw new BadCell('must be above zero');
    return value;
  });
}

export const REF = {
  type: checked(reference, parseRef),
  synonyms: [
    ...['reference', 'ref no', 'reference no', 'reference number', 'investor ref', 'investor reference'],
    ...['investor id', 'investor no', 'investor number', 'holder id', 'holder ref', 'shareholder id'],
  ],
  vague: ['id', 'external id', 'client id', 'customer id', 'account id', 'account no', 'account number', 'investor'],
} satisfies Column;

export const WALLET = {
  type: address,
  synonyms: [
    ...['wallets', 'wallet address', 'wallet addr', 'investor wallet', 'holder wallet', 'investor address'],
    ...['eth address', 'ethereum address', 'evm address', 'eth wallet', 'ethereum wallet', 'blockchain address'],
  ],
  vague: ['address', 'public address', 'account address'],
} satisfies Column;

export const AMOUNT_SYNONYMS = ['quantity', 'qty', 'tokens', 'token amount', 'amount tokens', 'number of tokens'];
export const EXPIRY_SYNONYMS = [
  'expires',
  'expiry',
  'expiry date',
  'expires on',
  'expiration',
  'expiration date',
  'valid until',
];

export const REASON = {
  type: checked(text, (value) => parseText(value, LONGEST_REASON)),
  vague: ['note', 'notes', 'comment', 'description'],
} satisfies Column;

/** A file may say which token it is about. Ignoring that would apply the rows of other tokens to this one. */
export function sameToken({ symbol }: TokenRef): Column<string> {
  const type = refine(reference, (value) => {
    if (value !== symbol) throw new BadCell(`is ${quote(value)}, and this import is for ${symbol}`);
    return value;
  });
  return { type, synonyms: ['symbol', 'token symbol', 'ticker'] };
}
