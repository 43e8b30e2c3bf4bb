import { foreignAbis, probeCalls, StretchReader } from '@gatehouse/chain';
import { formatAmount } from '@gatehouse/modules';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { applyStretch, watch } from '../indexer';
import type { PlanContext } from '../mirror';
import { MustWait } from '../networks';
import { SUPPLY_SQL } from '../tokens';
import { type AttachedRow, readAttached } from './attached-token';
import { view } from './inspection';
import { READERS, watchedOf } from './readers';

// A token's past is read here and not by the indexer, which would hold up all of the issuer's work for as long as that
// takes, and the whole network's if the node refuses old logs.

/** The network's loop waits for this. */
const TURN_MS = 1000;
const FIRST_SPAN = 250;
const LOGS_PER_READ = 1000;
const BALANCES_COMPARED = 64;

/**
 * Reads on in a token's history. At its end the indexer takes over, or the answer says why the logs do not add up.
 * @throws MustWait while there is more to read.
 */
export async function readHistory(context: PlanContext, tokenId: string): Promise<string | null> {
  const { manager, network, head } = context;
  const token = await readAttached(manager, tokenId);
  if (token.unreadFrom === null) return token.address === null ? token.ledgerFault : null;
  if (head.number < (token.details.inspectedAt ?? 0) || !(await readForATurn(context, token, token.unreadFrom))) {
    throw new MustWait(`The history of ${token.symbol} is being read, from block ${token.fromBlock}`);
  }

  const mismatch = await findMismatch(context, await readAttached(manager, tokenId));
  const fault =
    mismatch &&
    `Its logs from block ${token.fromBlock} on do not add up. ${mismatch} ` +
      'Attach it again with an earlier fromBlock, or with none, on a node that keeps old logs.';
  await manager.transaction(async (transaction) => {
    await sql(transaction, 'update token set unread_from = null, ledger_fault = $2 where id = $1', [tokenId, fault]);
    if (fault) return forgetLedger(transaction, tokenId);
    await watch(transaction, network.name, watchedOf(token), head.number + 1);
    // A reindex starts there.
    await sql(transaction, 'update watched_contract set first_block = $3 where scope = $1 and address = $2', [
      tokenId,
      token.attachedAddress,
      token.fromBlock,
    ]);
  });
  return fault;
}

/** Tells whether it has reached the head. */
async function readForATurn(
  { manager, network, client, head }: PlanContext,
  token: AttachedRow,
  start: number,
): Promise<boolean> {
  const reader = new StretchReader(client);
  const until = Date.now() + TURN_MS;
  let [from, span] = [start, FIRST_SPAN];
  while (from <= head.number && Date.now() < until) {
    const stretch = await reader.read(from, head, [token.attachedAddress], span);
    from = stretch.last.number + 1;
    await manager.transaction(async (transaction) => {
      await applyStretch(transaction, network.name, stretch, [watchedOf(token)], READERS);
      await sql(transaction, 'update token set unread_from = $2 where id = $1', [token.id, from]);
    });
    span = Math.ceil(span * Math.min(8, LOGS_PER_READ / stretch.logs.length));
  }
  return from > head.number;
}

/** The supply shows a mint that was missed, and the largest balances a token that changes them without a log. */
async function findMismatch({ manager, client, head }: PlanContext, token: AttachedRow): Promise<string | null> {
  if (token.ledgerFault !== null) return token.ledgerFault;
  const { attachedAddress: address, decimals } = token;
  const show = (units: bigint | string | undefined): string =>
    units === undefined ? 'nothing' : formatAmount(BigInt(units), decimals);

  const [ledger] = await sql<{ supply: string }>(manager, `select ${SUPPLY_SQL} as supply from token where id = $1`, [
    token.id,
  ]);
  const supply = await view<bigint>({ client, address, block: head }, foreignAbis.erc20, 'totalSupply');
  if (supply?.toString() !== ledger?.supply) {
    return `They give a supply of ${show(ledger?.supply)}, and totalSupply() answers ${show(supply)}.`;
  }

  const largest = await sql<{ wallet: string; amount: string }>(
    manager,
    'select wallet, amount from balance where token_id = $1 order by amount desc limit $2',
    [token.id, BALANCES_COMPARED],
  );
  const calls = largest.map(({ wallet }) => ({
    to: address,
    data: foreignAbis.erc20.encodeFunctionData('balanceOf', [wallet]),
  }));
  const answers = await probeCalls(client, calls, head);
  for (const [index, { wallet, amount }] of largest.entries()) {
    const actual = firstWord(answers[index]);
    if (actual !== BigInt(amount))
      return `They give ${wallet} ${show(amount)}, and balanceOf() answers ${show(actual)}.`;
  }
  return null;
}

export function firstWord(answer: { success: boolean; data: string } | undefined): bigint | undefined {
  return answer?.success && answer.data.length >= 66 ? BigInt(answer.data.slice(0, 66)) : undefined;
}

async function forgetLedger(manager: EntityManager, tokenId: string): Promise<void> {
  await sql(
    manager,
    `with facts as (delete from chain_fact where scope = $1),
     undo as (delete from chain_fact_undo where scope = $1),
     transfers as (delete from transfer where token_id = $1),
     balances as (delete from balance where token_id = $1)
     delete from token_supply where token_id = $1`,
    [tokenId],
  );
}

/** The indexer has taken back what was read of the blocks after `ancestor`. */
export async function rewindHistories(manager: EntityManager, network: string, ancestor: number): Promise<void> {
  await sql(
    manager,
    `update token set unread_from = greatest(from_block, $2 + 1)
     where network = $1 and standard is not null and unread_from > $2 + 1`,
    [network, ancestor],
  );
}
