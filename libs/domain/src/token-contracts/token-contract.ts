import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { LogReader } from '../indexer';

/** A contract that a feature deploys once for each token, when it is first needed. */
export interface TokenContract {
  role: `${string}.${string}`;
  /** What signers read of its deployment. */
  purpose: string;
  initCode(registry: string): string;
  reader: LogReader;
}

/** SQL for its address, which is null until it is deployed. */
export function contractSql({ role }: TokenContract, tokenId: string): string {
  return `(select address from token_contract where token_id = ${tokenId} and role = '${role}')`;
}

export async function contractOf(
  manager: EntityManager,
  tokenId: string,
  contract: TokenContract,
): Promise<string | null> {
  const [row] = await sql<{ address: string | null }>(manager, `select ${contractSql(contract, '$1')} as address`, [
    tokenId,
  ]);
  return row?.address ?? null;
}
