import { RpcRefusal, RpcUnavailable } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { Networks } from '../networks';

/** Reads the balance of a network's operator, unless some worker has asked for it within `everyMs`. */
export async function refreshOperatorBalance(
  manager: EntityManager,
  networks: Networks,
  network: string,
  everyMs: number,
): Promise<void> {
  const [turn] = await sql<{ operator: string }>(
    manager,
    `insert into operator_balance (network) select name from network where name = $1
     on conflict (network) do update set asked_at = now()
       where operator_balance.asked_at <= now() - $2 * interval '1 millisecond'
     returning (select operator from network where name = $1)`,
    [network, everyMs],
  );
  if (!turn) return;
  try {
    const wei = await networks.client(network).balance(turn.operator);
    await sql(manager, 'update operator_balance set wei = $2 where network = $1', [network, wei.toString()]);
  } catch (error) {
    // The network's own loop reports a node that is down.
    if (!(error instanceof RpcUnavailable || error instanceof RpcRefusal)) throw error;
  }
}
