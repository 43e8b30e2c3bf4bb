import type { Block } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { NetworkSettings } from '../settings';

/** How long a confirmed block is still watched for a reorg. */
export const WATCHED_BLOCKS = 256;

export interface KnownBlock {
  number: number;
  hash: string;
}

export function reorgWindow(network: NetworkSettings): number {
  return network.confirmations + WATCHED_BLOCKS;
}

/** Newest first. The newest is the cursor: everything up to it is in the ledger. */
export function knownBlocks(manager: EntityManager, network: string, count: number | null): Promise<KnownBlock[]> {
  return sql<KnownBlock>(
    manager,
    `select number::float8, hash from chain_block where network = $1 order by chain_block.number desc limit $2`,
    [network, count],
  );
}

/** Records blocks as indexed, and moves the cursor to the newest. */
export async function advanceCursor(manager: EntityManager, network: string, blocks: Block[]): Promise<void> {
  await sql(
    manager,
    `with added as (
       insert into chain_block select $1, * from unnest($2::bigint[], $3::text[], $4::bigint[]) returning number, time)
     update network set (indexed_block, indexed_time) = (select number, time from added order by number desc limit 1),
       head_block = greatest(head_block, (select max(number) from added))
     where name = $1`,
    [
      network,
      blocks.map(({ number }) => number),
      blocks.map(({ hash }) => hash),
      blocks.map(({ timestamp }) => timestamp),
    ],
  );
}

export async function rewindCursor(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  await sql(
    manager,
    `with dropped as (delete from chain_block where network = $1 and number > $2),
     -- A contract may be deployed again in an earlier block than before.
     contracts as (
       update watched_contract set first_block = least(first_block, $2 + 1),
         backfill_from = case when backfill_from <= $2 then backfill_from end
       where network = $1 and (first_block > $2 or backfill_from > $2)),
     factories as (update contract_factory set first_block = $2 + 1 where network = $1 and first_block > $2)
     update network set head_block = $2,
       (indexed_block, indexed_time) = (select number, time from chain_block where network = $1 and number = $2)
     where name = $1`,
    [network, ancestor],
  );
}

/** Forgets what no reorg may reach, but keeps one block at or before `oldest` to go back to. */
export async function forgetBefore(manager: EntityManager, network: string, oldest: number): Promise<void> {
  await sql(
    manager,
    `with anchor as (select max(number) as number from chain_block where network = $1 and number <= $2),
     blocks as (delete from chain_block where network = $1 and number < (select number from anchor))
     delete from chain_fact_undo where network = $1 and block_number <= (select number from anchor)`,
    [network, oldest],
  );
}
