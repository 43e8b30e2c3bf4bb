import type { EntityManager } from 'typeorm';
import { conflict, notFound } from '../common';
import { sql } from '../database';
import type { NetworkSession } from '../networks';
import { WORK_CHANNEL } from '../operations';
import { reopenTransactions } from '../sender';

/** A null token stands for the whole network. */
export interface ReindexTarget {
  network: string;
  tokenId: string | null;
}

export interface ReindexOptions {
  token?: string;
  issuer?: string;
  network?: string;
}

export async function findReindexTarget(manager: EntityManager, options: ReindexOptions): Promise<ReindexTarget> {
  const { token, issuer = null, network = null } = options;
  const [target, ...others] = await sql<ReindexTarget & { issuerId: string }>(
    manager,
    `select network, id as "tokenId", issuer_id as "issuerId" from token
     where symbol = $1 and issuer_id::text = coalesce($2, issuer_id::text) and network = coalesce($3, network)
     union all select name, null, null from network where $1 is null and name = $3`,
    [token ?? null, issuer, network],
  );
  if (!target) throw token === undefined ? notFound('network', network ?? '') : notFound('token', token);
  if (others.length === 0) return target;
  const issuers = [target, ...others].map(({ issuerId }) => issuerId).join(', ');
  throw conflict('several-tokens', `Several issuers have a token ${token}. Give one with --issuer: ${issuers}`);
}

/** Only a network's own worker may empty its ledger, so others leave it a request. */
export async function requestReindex(manager: EntityManager, { network, tokenId }: ReindexTarget): Promise<void> {
  await sql(manager, `with asked as (insert into reindex_request values ($1, $2)) select pg_notify($3, '')`, [
    network,
    tokenId,
    WORK_CHANNEL,
  ]);
}

export interface ReindexProgress {
  /** No worker has taken the request yet. */
  waiting: boolean;
  /** Null once every log is read. */
  blocksLeft: number | null;
}

export async function reindexProgress(manager: EntityManager, network: string): Promise<ReindexProgress> {
  const [progress] = await sql<ReindexProgress>(
    manager,
    `select exists (select from reindex_request where network = $1) as waiting,
       (select (indexed_block - min(backfill_from) + 1)::float8 from watched_contract where network = $1) as "blocksLeft"
     from network where name = $1`,
    [network],
  );
  return progress ?? { waiting: true, blocksLeft: null };
}

/** Empties the ledgers that were asked for, and sets their contracts' logs to be read again. */
export async function startRequestedReindex(session: NetworkSession): Promise<void> {
  const { manager, network, logger } = session;
  const [request] = await sql<{ tokenId: string | null }>(
    manager,
    'select token_id as "tokenId" from reindex_request where network = $1 limit 1',
    [network.name],
  );
  if (!request) return;
  const { tokenId } = request;
  const intact = tokenId === null ? await lastIntactBlock(session) : undefined;

  await manager.transaction(async (transaction) => {
    if (intact !== undefined) await startOver(transaction, network.name, intact);
    await sql(
      transaction,
      `with asked as (delete from reindex_request where network = $1 and token_id is not distinct from $2),
       contracts as (select * from watched_contract where network = $1 and scope = coalesce($2, scope)),
       scopes as (select distinct scope from contracts),
       facts as (delete from chain_fact where scope in (table scopes)),
       undo as (delete from chain_fact_undo where scope in (table scopes)),
       transfers as (delete from transfer where token_id in (table scopes)),
       -- The logs of a manager that was replaced are not read again, and stay.
       policies as (delete from policy_log
         where token_id in (table scopes) and (version is null or manager in (select address from contracts))),
       balances as (delete from balance where token_id in (table scopes)),
       supplies as (delete from token_supply where token_id in (table scopes)),
       mended as (update token set ledger_fault = null, unjudged = true
         where id in (table scopes) and standard is not null and address is not null),
       closed as (update drift set resolved_at = now() where token_id in (table scopes) and kind = 'supply' and resolved_at is null),
       compared as (update registry set compared_at = null
         where id in (table scopes) or id in (select registry_id from token where id = $2))
       -- All start at one block, so that their logs are read in one pass and in the chain's order.
       update watched_contract set backfill_from = (select min(first_block) from contracts)
       where network = $1 and scope in (table scopes)`,
      [network.name, tokenId],
    );
  });
  logger.info({ tokenId }, 'Rebuilding the ledger from logs');
}

/** After a reorg deeper than the watched blocks, only receipts can tell which of our transactions are still there. */
async function lastIntactBlock({ manager, network, client }: NetworkSession): Promise<number> {
  const mined = await sql<{ hash: string; block: number }>(
    manager,
    `select hash, block_number::float8 as block from chain_transaction
     where network = $1 and hash is not null order by block_number desc`,
    [network.name],
  );
  for (const [index, { hash, block }] of mined.entries()) {
    if ((await client.receipt(hash))?.blockNumber === block) return index === 0 ? Infinity : block;
  }
  return 0;
}

async function startOver(manager: EntityManager, network: string, intact: number): Promise<void> {
  await sql(
    manager,
    `with blocks as (delete from chain_block where network = $1) update network set halted = null where name = $1`,
    [network],
  );
  if (intact === Infinity) return;
  await reopenTransactions(manager, network, intact);
  await sql(manager, 'update watched_contract set first_block = least(first_block, $2) where network = $1', [
    network,
    intact,
  ]);
}
