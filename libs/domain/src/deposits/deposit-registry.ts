import type { EntityManager } from 'typeorm';
import { notFound } from '../common';
import { sql } from '../database';
import { networkNow } from '../networks';

/** A batch as the chain has it. */
export interface BatchFact {
  /** Ours are named by the id that the API gave; one that was added by hand goes by its number. */
  id: string;
  size: number;
  /** The last second at which it can be challenged. */
  unlocksAt: number;
  transactionHash: string;
}

// The subject of all this work, and of all these facts, is the deposit registry's id.

declare module '../operations' {
  interface FeaturePayloads {
    'deposit.deploy': object;
    'deposit.add': { batchId: string; addresses: string[] };
    'deposit.challenge': { batchId: string };
    'deposit.period': { seconds: number };
  }
}

declare module '../ledger' {
  interface FactValues {
    /** Key: the batch's number. */
    'deposit.batch': BatchFact;
    /** Key: the batch's number. */
    'deposit.withdrawn': true;
    /** Key: the batch's number times `PLACES`, plus the place in it. It counts only if the batch is that long. */
    'deposit.address': string;
    /** Key: the address's index in the contract's list. */
    'deposit.assignment': {
      depositAddress: string;
      wallet: string;
      investor: string;
      block: number;
      transactionHash: string;
    };
    'deposit.period': number;
  }
}

export const PLACES = 2 ** 32;

export interface DepositRegistry {
  id: string;
  issuerId: string;
  registryId: string;
  name: string;
  network: string;
  address: string | null;
  warnBelow: number;
  warned: 'low' | 'exhausted' | null;
  /** Its network's clock. */
  now: number;
}

export async function readDepositRegistries(
  manager: EntityManager,
  condition: string,
  values: unknown[],
): Promise<DepositRegistry[]> {
  const rows = await sql<DepositRegistry>(
    manager,
    `select deposit.id, deposit.issuer_id as "issuerId", registry_id as "registryId", deposit.name, registry.network,
       deposit.address, warn_below as "warnBelow", warned, indexed_time::float8 as now
     from deposit_registry deposit join registry on registry.id = registry_id
     left join network on network.name = registry.network where ${condition}`,
    values,
  );
  return rows.map((row) => ({ ...row, now: networkNow(row.now) }));
}

export async function findDepositRegistry(
  manager: EntityManager,
  issuerId: string,
  name: string,
): Promise<DepositRegistry> {
  const [found] = await readDepositRegistries(manager, 'deposit.issuer_id = $1 and deposit.name = $2', [
    issuerId,
    name,
  ]);
  if (!found) throw notFound('deposit-registry', name);
  return found;
}

/** How the audit log names a deposit registry. */
export function depositSubject({ name }: { name: string }): string {
  return `deposit-registry:${name}`;
}

/** The contract's label for a batch of ours: its id, and then zeros. */
export function labelOf(batchId: string): string {
  return `0x${batchId.replaceAll('-', '').padEnd(64, '0')}`;
}

export function batchIdOf(label: string, number: bigint): string {
  const parts = /^0x(?!0{32})(.{8})(.{4})(.{4})(.{4})(.{12})0{32}$/.exec(label);
  return parts ? parts.slice(1).join('-') : String(number);
}
