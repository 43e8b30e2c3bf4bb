import { InvalidValue } from '@gatehouse/modules';
import { fingerprintOf, jsonOf } from '@gatehouse/providers';
import { LONGEST_NAME, parseText } from '../common';
import { parseCurrency, parseMoney } from './money';

export const MAX_MESSAGE_BYTES = 16_384;

const LONGEST_ID = 255;
const LONGEST_REMITTANCE = 2000;
const MEMBERS = ['id', 'amount', 'currency', 'reference', 'payerName', 'payerAccount'];

/** All of a message that can be about a person. */
export interface Payer {
  name: string | null;
  account: string | null;
  /** The free text that came with the money. */
  reference: string | null;
  /** The whole body, where it could not be read. */
  message: string | null;
}

export interface BankMessage {
  bankId: string;
  amount: string | null;
  currency: string | null;
  payer: Payer;
  /** The same for two messages that say the same, however they spell it. */
  fingerprint: string;
  /** What is wrong with it, in words that repeat none of it. */
  faults: string[];
}

/** Banks pass on blank texts, and control characters in them. */
function freeText(longest: number): (value: unknown) => string | null {
  return (value) => {
    if (value === undefined || value === null) return null;
    if (typeof value === 'string' && value.length <= longest) return value;
    throw new InvalidValue(`must be a string of at most ${longest} characters`);
  };
}

/** Reads as much as it can of a message that is signed: it may tell of money even if it is faulty. */
export function readBankMessage(bytes: Buffer, deliveryId: string): BankMessage {
  const json = jsonOf(bytes);
  const isObject = typeof json === 'object' && json !== null && !Array.isArray(json);
  const body = new Map<string, unknown>(isObject ? Object.entries(json) : []);
  const faults: string[] = [];
  const read = (member: string, parse: (value: unknown) => string | null): string | null => {
    try {
      return parse(body.get(member));
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      faults.push(`${member} ${error.message}`);
      return null;
    }
  };
  const bankId = read('id', (value) => parseText(value, LONGEST_ID)) ?? deliveryId;
  const amount = read('amount', parseMoney);
  const currency = read('currency', parseCurrency);
  const name = read('payerName', freeText(LONGEST_NAME));
  const account = read('payerAccount', freeText(LONGEST_NAME));
  const reference = read('reference', freeText(LONGEST_REMITTANCE));
  // A member that is not understood may say that the money went the other way.
  if ([...body.keys()].some((member) => !MEMBERS.includes(member))) {
    faults.push(`it has other members than ${MEMBERS.join(', ')}`);
  }
  const message = faults.length > 0 ? bytes.toString().replaceAll('\0', '\ufffd') : null;
  const payer = { name, account, reference, message };
  const fingerprint = fingerprintOf(bankId, amount, currency, payer);
  return { bankId, amount, currency, payer, fingerprint, faults: isObject ? faults : ['it is not a JSON object'] };
}
