import { id as keccakOfText } from 'ethers';

export interface ContractCall {
  to: string;
  data: string;
}

/** A file for the Transaction Builder of Safe's web app. */
export interface SafeBatch {
  version: '1.0';
  chainId: string;
  createdAt: number;
  meta: { name: string; description?: string; createdFromSafeAddress?: string; checksum?: string };
  transactions: (ContractCall & { value: string })[];
}

function serialize(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(serialize).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  members.sort(([a], [b]) => (a < b ? -1 : 1));
  const values = members.map(([, member]) => `${serialize(member)},`);
  return `{${JSON.stringify(members.map(([key]) => key))}${values.join('')}}`;
}

/** The name is left out of it, so that a batch can be renamed. */
export function batchChecksum(batch: SafeBatch): string {
  return keccakOfText(serialize({ ...batch, meta: { ...batch.meta, name: null, checksum: undefined } }));
}

export function safeBatch(contents: {
  chainId: number;
  safe: string;
  name: string;
  description: string;
  createdAt: number;
  calls: ContractCall[];
}): SafeBatch {
  const { chainId, safe, name, description, createdAt, calls } = contents;
  const batch: SafeBatch = {
    version: '1.0',
    chainId: String(chainId),
    createdAt,
    meta: { name, description, createdFromSafeAddress: safe },
    transactions: calls.map(({ to, data }) => ({ to, value: '0', data })),
  };
  return { ...batch, meta: { ...batch.meta, checksum: batchChecksum(batch) } };
}
