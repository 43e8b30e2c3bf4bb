// Answers of outside contracts, read exactly as strictly as our contracts read them.

import type { CallAnswer, OutsideCall } from './state';

const WORD_DIGITS = 64;

/** A call of a function, given by its selector, that takes one address. */
export function callAbout(contract: string, selector: string, address: string): OutsideCall {
  return { to: contract, data: selector + address.slice(2).toLowerCase().padStart(WORD_DIGITS, '0') };
}

/** The first words of an answer; null if the call failed or said too little. */
export function wordsOf({ success, data }: CallAnswer, count: number): bigint[] | null {
  if (!success || data.length < 2 + count * WORD_DIGITS) return null;
  return Array.from({ length: count }, (_, index) =>
    BigInt(`0x${data.slice(2 + index * WORD_DIGITS, 2 + (index + 1) * WORD_DIGITS)}`),
  );
}

export function numberOf(answer: CallAnswer): bigint | null {
  return wordsOf(answer, 1)?.[0] ?? null;
}

export function booleanOf(answer: CallAnswer): boolean | null {
  const word = numberOf(answer);
  return word === null || word > 1n ? null : word === 1n;
}
