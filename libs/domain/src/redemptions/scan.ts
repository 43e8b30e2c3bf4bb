import { createHash } from 'node:crypto';
import { formatAmount } from '@gatehouse/modules';
import { ALPACA_DECIMALS } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import { type AuditRecord, writeAudit } from '../audit';
import { readAsset } from '../broker';
import { workerActor } from '../common';
import { sql } from '../database';
import { tokenById, type TokenRef } from '../tokens';
import { AT_REST, STEP_ENDINGS } from './redemption';

/** Final blocks of one redemption wallet that have not been looked at: those above `after`, up to `last`. */
export interface Span {
  id: string;
  tokenId: string;
  wallet: string;
  after: string;
  last: string;
}

interface Arrival {
  hash: string;
  sender: string;
  amount: string;
  block: string;
  index: number;
  /** Among the transaction's transfers that are alike. */
  occurrence: string;
}

/**
 * A transfer that is mined again in another block has another log index, so that is no part of its id. Nor is anything
 * random: the broker knows the id, and a database restored from a backup must arrive at the same one.
 */
function idOf({ tokenId, wallet }: Span, { hash, sender, amount, occurrence }: Arrival): string {
  const hex = createHash('sha256').update([tokenId, wallet, hash, sender, amount, occurrence].join()).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-8$3-8$4-$5');
}

async function storeArrivals(
  manager: EntityManager,
  token: TokenRef,
  span: Span,
  arrivals: (Arrival & { id: string })[],
): Promise<AuditRecord[]> {
  const asset = await readAsset(manager, token.id);
  const step = asset ? 10n ** BigInt(Math.max(0, token.decimals - ALPACA_DECIMALS)) : 1n;
  const known = await sql<{ id: string; wasGone: boolean }>(
    manager,
    'select id, block_number is null as "wasGone" from redemption where id = any($1)',
    [arrivals.map(({ id }) => id)],
  );
  const wasGone = new Map(known.map((row) => [row.id, row.wasGone]));
  const status = asset ? 'detected' : 'awaiting-confirmation';
  await sql(
    manager,
    `insert into redemption (id, issuer_id, token_id, wallet_id, sender, investor_id, amount, dust, transaction_hash,
       block_number, log_index, asset, status, due_at)
     select id, $2, $3, $4, sender, (select investor_id from wallet where issuer_id = $2 and address = sender),
       amount, mod(amount, $5), hash, block, index, $6, $7, case when $6::jsonb is not null then now() end
     from json_to_recordset($1) as arrival(id uuid, sender text, amount numeric, hash text, block bigint, index integer)
     order by block, index
     on conflict (id) do update set wallet_id = $4, block_number = excluded.block_number, log_index = excluded.log_index`,
    [
      JSON.stringify(arrivals),
      token.issuerId,
      token.id,
      span.id,
      step.toString(),
      asset && { underlying: asset.underlying, network: asset.network },
      status,
    ],
  );
  return arrivals
    .filter(({ id }) => wasGone.get(id) !== false)
    .map(({ id, sender, amount, hash }) => ({
      action: wasGone.has(id) ? 'redemption.transfer-back' : 'redemption.detected',
      subject: `redemption:${id}`,
      details: {
        token: token.symbol,
        from: sender,
        amount: formatAmount(BigInt(amount), token.decimals),
        transaction: hash,
      },
    }));
}

/** After a restore from a backup, the ledger has burns and returns that their redemptions know nothing of. */
async function wakeForgotten(manager: EntityManager, { issuerId, id }: TokenRef): Promise<void> {
  await sql(
    manager,
    `update redemption set due_at = now() where issuer_id = $1 and status = any($3) and token_id = $2 and due_at is null
       and exists (select from chain_fact
         where scope = $2 and kind = 'executed' and subject = '0x' || replace(redemption.id::text, '-', '') || $4)`,
    [issuerId, id, AT_REST, STEP_ENDINGS.whole],
  );
}

/** Makes the redemptions in a span equal to the ledger's transfers there. Call it in a transaction. */
export async function scan(manager: EntityManager, span: Span): Promise<void> {
  const { id, tokenId, wallet, after, last } = span;
  // The wallet may have been replaced since the span was read.
  const advanced = await sql(
    manager,
    'update redemption_wallet set scanned_block = $2 where id = $1 and coalesce(last_block, $2) >= $2 returning 1',
    [id, last],
  );
  if (advanced.length === 0) return;
  const token = await tokenById(manager, tokenId);
  const transfers = await sql<Arrival>(
    manager,
    `select transaction_hash as hash, sender, amount, block_number as block, log_index as index,
       row_number() over (partition by transaction_hash, sender, amount order by log_index) as occurrence
     from transfer where token_id = $1 and block_number > $3 and block_number <= $4
       and receiver = $2 and sender <> $2 and kind in ('transfer', 'forced') and amount > 0
     order by block_number, log_index`,
    [tokenId, wallet, after, last],
  );
  const arrivals = transfers.map((transfer) => ({ ...transfer, id: idOf(span, transfer) }));
  const records = await storeArrivals(manager, token, span, arrivals);
  const gone = await sql<{ id: string; status: string }>(
    manager,
    `update redemption set block_number = null
     where wallet_id = $1 and block_number > $2 and block_number <= $3 and id <> all($4) returning id, status`,
    [id, after, last, arrivals.map((arrival) => arrival.id)],
  );
  await wakeForgotten(manager, token);
  const { issuerId, symbol } = token;
  await writeAudit(manager, { issuerId, actor: workerActor(issuerId) }, [
    ...records,
    ...gone.map((row) => ({
      action: 'redemption.transfer-gone',
      subject: `redemption:${row.id}`,
      details: { token: symbol, status: row.status },
    })),
  ]);
}
