import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { NetworkSession } from '../networks';
import { requeueTasksOf, submitTasks } from '../tasks';
import type { Delivery, Signer } from './signer';

// Transactions that Fireblocks or a Safe sends for the operator, under nonces of their own.

/** Stores one, and takes its tasks out of the queue. `describe` stores the rest of what its signer needs. */
export function storeHandedOver(
  { manager, network, operator }: NetworkSession,
  via: Signer['via'],
  { registryId, completes, taskIds }: Pick<Delivery, 'registryId' | 'completes' | 'taskIds'>,
  describe: (manager: EntityManager, id: string) => Promise<void>,
): Promise<string> {
  return manager.transaction(async (transaction) => {
    const [row] = await sql<{ id: string }>(
      transaction,
      `insert into chain_transaction (network, sender, via, registry_id, completes) values ($1, $2, $3, $4, $5) returning id`,
      [network.name, operator, via, registryId, completes],
    );
    if (!row) throw new Error('The transaction was not stored.');
    await describe(transaction, row.id);
    await submitTasks(transaction, taskIds, row.id);
    return row.id;
  });
}

/** Its tasks are planned again. It is left without a block, so that no reorg brings it back. */
export async function giveUp(manager: EntityManager, id: string, reverted = false): Promise<void> {
  await sql(manager, `update chain_transaction set status = 'displaced', block_number = null where id = $1`, [id]);
  await requeueTasksOf(manager, id, reverted);
}

/** Gives up what an earlier signer left open and this one cannot follow. A key can follow another key's. */
export async function giveUpInherited(
  { manager, network, operator }: NetworkSession,
  via: Signer['via'],
): Promise<void> {
  const inherited = await sql<{ id: string }>(
    manager,
    `select id from chain_transaction
     where network = $1 and status = 'submitted' and (via <> $2 or via <> 'key' and sender <> $3)`,
    [network.name, via, operator],
  );
  for (const { id } of inherited) await manager.transaction((transaction) => giveUp(transaction, id));
}
