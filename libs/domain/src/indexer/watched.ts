import type { EntityManager } from 'typeorm';
import { sql } from '../database';

export type CoreRole = 'registry' | 'token' | 'terms' | 'manager' | 'rule';
/** A feature's contracts have roles named `feature.contract`, which its `ChainExtension` reads. */
export type FeatureRole = `${string}.${string}`;
export type ContractRole = CoreRole | FeatureRole;

export interface WatchedContract {
  address: string;
  /** The id of the token or registry that its logs are about. */
  scope: string;
  role: ContractRole;
  /** For a rule, the kind of its cells. For a feature's contract, whatever its reader needs. */
  label: string;
}

export interface WatchedRow extends WatchedContract {
  backfillFrom: number | null;
}

export function watchedContracts(manager: EntityManager, network: string): Promise<WatchedRow[]> {
  return sql<WatchedRow>(
    manager,
    `select address, scope, role, label, backfill_from::float8 as "backfillFrom" from watched_contract where network = $1`,
    [network],
  );
}

/**
 * Follows a contract's logs from `firstBlock` on; those that the indexer has passed are read afterwards. Returns
 * whether there are such.
 */
export async function watch(
  manager: EntityManager,
  network: string,
  contract: WatchedContract,
  firstBlock: number,
): Promise<boolean> {
  const [added] = await sql<{ behind: boolean }>(
    manager,
    `insert into watched_contract (network, address, scope, role, label, first_block, backfill_from)
     select name, $2, $3, $4, $5, $6, case when $6 <= indexed_block then $6::bigint end from network where name = $1
     on conflict do nothing returning backfill_from is not null as behind`,
    [network, contract.address, contract.scope, contract.role, contract.label, firstBlock],
  );
  return added?.behind ?? false;
}
