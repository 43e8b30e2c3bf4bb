import type { Log } from '@gatehouse/chain';
import type { PaymentAsset } from '../payments';
import type { Settings } from '../settings';

/** Where the chain says that something happened. */
export interface Logged {
  block: number;
  transactionHash: string;
}

export function logged({ blockNumber, transactionHash }: Log): Logged {
  return { block: blockNumber, transactionHash };
}

/** The bytes32 that contracts know a row's UUID by. */
export function wordOfId(id: string): string {
  return `0x${id.replaceAll('-', '').padStart(64, '0')}`;
}

export function idOfWord(word: string): string {
  return word.replace(/^0x0{32}(.{8})(.{4})(.{4})(.{4})(.{12})$/, '$1-$2-$3-$4-$5');
}

export interface PaidIn {
  paymentToken: string;
  paymentSymbol: string | null;
  paymentDecimals: number;
}

export function paidIn({ address, symbol, decimals }: PaymentAsset): PaidIn {
  return { paymentToken: address, paymentSymbol: symbol, paymentDecimals: decimals };
}

/** SQL for the newest block of `network` that has its confirmations. `parameter` is given `confirmationsOf`. */
export function finalBlockSql(parameter: string): string {
  return `(network.indexed_block - (${parameter}::jsonb ->> network.name)::integer + 1)`;
}

export function confirmationsOf({ networks }: Settings): string {
  return JSON.stringify(Object.fromEntries(networks.map(({ name, confirmations }) => [name, confirmations])));
}

/** SQL that is true while the row `operation` has not ended. */
export const UNDER_WAY = `coalesce(operation.status not in ('confirmed', 'failed'), false)`;
