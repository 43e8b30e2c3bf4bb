import { Contract } from 'ethers';
import type { ListFile } from '@gatehouse/screening';
import { until } from '../../apps/cli/src/sandbox/wait';
import type { Caller, Json } from '../support/client';
import type { Issuer, TestToken } from '../support/issuer';
import { file } from './samples';

export const LISTS = '/v1/screening/lists';

export function upload(caller: Caller, name: string, format: string, files: ListFile[]) {
  const form = new FormData();
  for (const { name: filename, bytes } of files) form.append('file', new Blob([bytes]), filename);
  return caller.request('PUT', `${LISTS}/${name}?format=${format}`, form);
}

export const csvOf = (rows: string[]) => ['id,name,type,wallets,aliases', ...rows, ''].join('\n');

/** Loads rows of `id,name,type,wallets,aliases`. */
export function load(caller: Caller, name: string, rows: string[]) {
  return upload(caller, name, 'simple-csv', [file(`${name}.csv`, csvOf(rows))]);
}

export const firms = (count: number) => Array.from({ length: count }, (_, id) => `f${id},Firm ${id} Ltd,organization`);

export const screen = (caller: Caller, name: string, more = {}) =>
  caller.api('POST', '/v1/screening/names', { name, ...more });

/** Waits until the register has met the list as it is now. */
export function rescreened(issuer: Issuer, list: string): Promise<Json> {
  return until(`the rescreening of ${list}`, async () => {
    const { rescreening } = await issuer.api('GET', `${LISTS}/${list}`);
    return rescreening.done && rescreening;
  });
}

export async function openCases(issuer: Issuer): Promise<string[]> {
  const { items } = await issuer.api('GET', '/v1/cases?status=open&limit=1000');
  return items.map(({ kind, ref }) => `${kind} ${ref}`).sort();
}

/** Whether a transfer of one unit goes through on chain. */
export async function transfers(issuer: Issuer, token: TestToken, from: string, to: string): Promise<boolean> {
  const contract = new Contract(
    token.contracts.token,
    ['function transfer(address, uint256)'],
    await issuer.sandbox.impersonate(from),
  );
  try {
    return (await (await contract.transfer(to, 1)).wait()).status === 1;
  } catch (error) {
    if ((error as { code?: string }).code === 'CALL_EXCEPTION') return false;
    throw error;
  }
}
