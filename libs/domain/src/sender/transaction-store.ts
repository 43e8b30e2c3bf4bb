import type { Receipt } from '@gatehouse/chain';
import { keccak256 } from 'ethers';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { completeTasksOf, reopenTasks, requeueTasksOf } from '../tasks';

export interface Attempt {
  hash: string;
  cancels: boolean;
}

/** A nonce of ours for which no block has been indexed yet. */
export interface OpenTransaction {
  id: string;
  sender: string;
  nonce: number;
  completes: boolean;
  /** Newest first. */
  attempts: Attempt[];
}

export function openTransactions(manager: EntityManager, network: string): Promise<OpenTransaction[]> {
  return sql<OpenTransaction>(
    manager,
    `select id, sender, nonce::float8, completes,
       (select json_agg(json_build_object('hash', hash, 'cancels', cancels) order by id desc)
        from chain_attempt where transaction_id = sent.id) as attempts
     from chain_transaction sent where network = $1 and status = 'submitted' and via = 'key' order by sender, sent.nonce`,
    [network],
  );
}

export async function newestAttempt(manager: EntityManager, id: string): Promise<{ signed: string; ageMs: number }> {
  const [attempt] = await sql<{ signed: string; ageMs: number }>(
    manager,
    `select '0x' || encode(signed, 'hex') as signed, extract(epoch from now() - signed_at)::float8 * 1000 as "ageMs"
     from chain_attempt where transaction_id = $1 order by id desc limit 1`,
    [id],
  );
  if (!attempt) throw new Error(`Transaction ${id} has no signed attempt.`);
  return attempt;
}

export async function nextStoredNonce(manager: EntityManager, network: string, sender: string): Promise<number> {
  const [row] = await sql<{ next: number }>(
    manager,
    `select coalesce(max(nonce) + 1, 0)::float8 as next from chain_transaction
     where network = $1 and sender = $2 and status <> 'displaced'`,
    [network, sender],
  );
  return row?.next ?? 0;
}

export async function insertTransaction(
  manager: EntityManager,
  transaction: { network: string; sender: string; nonce: number; registryId: string | null; completes: boolean },
): Promise<string> {
  const { network, sender, nonce, registryId, completes } = transaction;
  const [row] = await sql<{ id: string }>(
    manager,
    `insert into chain_transaction (network, sender, nonce, registry_id, completes) values ($1, $2, $3, $4, $5) returning id`,
    [network, sender, nonce, registryId, completes],
  );
  if (!row) throw new Error('The transaction was not stored.');
  return row.id;
}

export async function insertAttempt(
  manager: EntityManager,
  id: string,
  signed: string,
  cancels: boolean,
): Promise<void> {
  await sql(
    manager,
    `insert into chain_attempt (transaction_id, hash, signed, cancels) values ($1, $2, decode($3, 'hex'), $4)`,
    [id, keccak256(signed), signed.slice(2), cancels],
  );
}

export async function recordReceipt(
  manager: EntityManager,
  sent: Omit<OpenTransaction, 'sender' | 'nonce'>,
  receipt: Receipt,
): Promise<void> {
  const cancelled = sent.attempts.some(({ hash, cancels }) => cancels && hash === receipt.transactionHash);
  const succeeded = receipt.status === 1 && !cancelled;
  await sql(
    manager,
    `update chain_transaction set status = $2, hash = $3, block_number = $4, gas_used = $5 where id = $1`,
    [
      sent.id,
      succeeded ? 'mined' : 'reverted',
      receipt.transactionHash,
      receipt.blockNumber,
      receipt.gasUsed.toString(),
    ],
  );
  if (succeeded && sent.completes) await completeTasksOf(manager, sent.id, receipt.blockNumber);
  else await requeueTasksOf(manager, sent.id, !succeeded);
}

/** Its tasks are planned again. Should it be mined after all, the contracts will not run a step of it twice. */
export async function recordDisplaced(manager: EntityManager, sent: OpenTransaction, block: number): Promise<void> {
  await sql(manager, `update chain_transaction set status = 'displaced', block_number = $2 where id = $1`, [
    sent.id,
    block,
  ]);
  await requeueTasksOf(manager, sent.id, false);
}

export async function reopenTransactions(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  await sql(
    manager,
    `update chain_transaction sent set status = 'submitted', hash = null, block_number = null, gas_used = null
     where network = $1 and block_number > $2
       and not exists (select from chain_transaction later
         where later.network = $1 and later.sender = sent.sender and later.nonce = sent.nonce and later.id > sent.id
           and later.status <> 'displaced')`,
    [network, ancestor],
  );
  await reopenTasks(manager, network, ancestor);
}
