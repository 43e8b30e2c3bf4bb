// A payment reference is an ISO 11649 creditor reference: RF, two check digits, and here twelve random characters.
import { randomInt } from 'node:crypto';

/** Without vowels, so that it spells no word, and without the letters that are taken for 0 and 1. */
const ALPHABET = '0123456789BCDFGHJKMNPQRSTVWXZ';
const RANDOM_LENGTH = 12;
const CANDIDATES = new RegExp(`(?=(RF\\d{2}[${ALPHABET}]{${RANDOM_LENGTH}}))`, 'g');

function checkDigitsOf(body: string): string {
  const digits = [...`${body}RF00`].map((character) => parseInt(character, 36)).join('');
  return String(98n - (BigInt(digits) % 97n)).padStart(2, '0');
}

export function newReference(): string {
  const body = Array.from({ length: RANDOM_LENGTH }, () => ALPHABET[randomInt(ALPHABET.length)]).join('');
  return `RF${checkDigitsOf(body)}${body}`;
}

/** The references in what a payer typed and a bank passed on, whatever the case, and whatever was put in or around. */
export function referencesIn(text: string): string[] {
  const plain = text
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[^A-Z0-9]/g, '')
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1');
  const candidates = [...plain.matchAll(CANDIDATES)].map(([, candidate = '']) => candidate);
  return [...new Set(candidates.filter((candidate) => candidate.slice(2, 4) === checkDigitsOf(candidate.slice(4))))];
}
