import type { Block } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { PolicyLog } from './decode';

/** A manager that the token has left and taken again has its logs read twice. */
export async function applyPolicyLogs(
  manager: EntityManager,
  logs: PolicyLog[],
  blocks: Map<number, Block>,
): Promise<void> {
  if (logs.length === 0) return;
  const rows = logs.map(({ log, ...entry }) => ({
    ...entry,
    block: log.blockNumber,
    index: log.logIndex,
    time: blocks.get(log.blockNumber)?.timestamp,
    transaction: log.transactionHash,
  }));
  await sql(
    manager,
    `insert into policy_log (token_id, block_number, log_index, time, transaction_hash, manager, version)
     select * from jsonb_to_recordset($1) as log("tokenId" uuid, block bigint, index integer, time bigint,
       transaction text, manager text, version numeric)
     on conflict do nothing`,
    [JSON.stringify(rows)],
  );
}

export async function undoPolicyLogs(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  await sql(
    manager,
    'delete from policy_log using token where token.id = token_id and network = $1 and block_number > $2',
    [network, ancestor],
  );
}
