import type { Block } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { TransferLog } from './decode';

/** Adds the relation `moved` (token_id, sender, receiver, amount) to balances and supplies. */
const BOOK_MOVED = `
  legs as (
    select token_id, receiver as wallet, amount from moved
    union all select token_id, sender, -amount from moved),
  supplied as (
    insert into token_supply select token_id, -sum(amount) from legs where wallet is null group by token_id
    on conflict (token_id) do update set amount = token_supply.amount + excluded.amount)
  insert into balance select token_id, wallet, sum(amount) from legs where wallet is not null group by token_id, wallet
  on conflict (token_id, wallet) do update set amount = balance.amount + excluded.amount
  returning token_id, wallet, amount`;

interface Balance {
  token_id: string;
  wallet: string;
  amount: string;
}

/** Call it after the same blocks' facts: they tell a recovery from a plain transfer. */
export async function applyTransfers(
  manager: EntityManager,
  transfers: TransferLog[],
  blocks: Map<number, Block>,
): Promise<void> {
  if (transfers.length === 0) return;
  const rows = transfers.map(({ tokenId, log, ...transfer }) => ({
    ...transfer,
    token_id: tokenId,
    block: log.blockNumber,
    index: log.logIndex,
    hash: log.transactionHash,
    time: blocks.get(log.blockNumber)?.timestamp,
  }));
  const balances = await sql<Balance>(
    manager,
    `with moved as (
       insert into transfer (token_id, block_number, log_index, time, transaction_hash, kind, sender, receiver, amount)
       select token_id, block, index, time, hash,
         coalesce((select 'recovery' from chain_fact
           where scope = token.registry_id and chain_fact.kind = 'recovery' and subject = sender
             and value = to_jsonb(hash)), log.kind),
         sender, receiver, amount
       from jsonb_to_recordset($1) as log(token_id uuid, block bigint, index integer, time bigint, hash text, kind text,
         sender text, receiver text, amount numeric)
       join token on token.id = token_id
       returning token_id, sender, receiver, amount),
     ${BOOK_MOVED}`,
    [JSON.stringify(rows)],
  );
  await dropEmpty(manager, balances);
}

export async function undoTransfers(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  const balances = await sql<Balance>(
    manager,
    `with moved as (
       delete from transfer using token where token.id = token_id and network = $1 and block_number > $2
       returning token_id, sender, receiver, -amount as amount),
     ${BOOK_MOVED}`,
    [network, ancestor],
  );
  await dropEmpty(manager, balances);
}

async function dropEmpty(manager: EntityManager, balances: Balance[]): Promise<void> {
  const overdrawn = balances.filter(({ amount }) => amount.startsWith('-'));
  for (const [tokenId, wallet] of new Map(overdrawn.map(({ token_id, wallet }) => [token_id, wallet]))) {
    const fault = `The logs leave ${wallet} below zero, so some were missed`;
    // Someone else's contract may log what it likes, and that must stop its own token only.
    const attached = await sql(
      manager,
      'update token set ledger_fault = coalesce(ledger_fault, $2) where id = $1 and standard is not null returning 1',
      [tokenId, `${fault}, or the token changes balances without a Transfer event.`],
    );
    if (attached.length === 0) throw new Error(`${fault}: run gatehouse reindex`);
  }
  const empty = [...overdrawn, ...balances.filter(({ amount }) => amount === '0')];
  if (empty.length === 0) return;
  await sql(manager, `delete from balance where (token_id, wallet) in (select * from unnest($1::uuid[], $2::text[]))`, [
    empty.map(({ token_id }) => token_id),
    empty.map(({ wallet }) => wallet),
  ]);
}
