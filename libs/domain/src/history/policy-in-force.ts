import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { isOwnLogSql } from '../ledger';
import type { TokenRef } from '../tokens';
import { type PastMoment, upToSql } from './moment';

/** The log that set the policy which a token's manager enforced. */
export interface PolicyInForce {
  /** Null for a policy that was set or altered by hand, and so is none of the stored versions. */
  version: number | null;
  block: number;
  time: number;
  transactionHash: string;
}

/** A manager takes a policy's version on trust, so it counts only from a call that the worker made. */
const VERSION = `case when ${isOwnLogSql('entry.transaction_hash', 'entry.log_index')} then entry.version::float8 end`;

/** The last policy that the last manager took, among the logs that `within` lets through. */
function lastPolicySql(columns: string, tokenId: string, within: string): string {
  const last = `token_id = ${tokenId} and ${within} order by block_number desc, log_index desc limit 1`;
  return `select ${columns} from (
    select * from policy_log
    where version is not null and manager = (select manager from policy_log where version is null and ${last}) and ${last}) entry`;
}

/** The version in force when the row `transfer` was made. The order of logs decides within a block. */
export const TRANSFER_POLICY_SQL = `(${lastPolicySql(
  VERSION,
  'transfer.token_id',
  '(block_number, log_index) < (transfer.block_number, transfer.log_index)',
)})`;

export async function readPolicyInForce(
  manager: EntityManager,
  token: TokenRef,
  { at, block }: PastMoment,
): Promise<PolicyInForce | undefined> {
  const columns = `${VERSION} as version, block_number::float8 as block, time::float8, transaction_hash as "transactionHash"`;
  const statement = lastPolicySql(columns, '$1', upToSql('$2', '$3'));
  return (await sql<PolicyInForce>(manager, statement, [token.id, at, block]))[0];
}
