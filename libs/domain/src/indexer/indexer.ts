import { type Block, type Stretch, StretchReader } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { MustWait, type NetworkSession } from '../networks';
import { advanceCursor, forgetBefore, type KnownBlock, knownBlocks, reorgWindow, rewindCursor } from './cursor';
import { decodeLogs, type FeatureReaders, type TransferLog } from './decode';
import { type AppliedFact, applyFacts, undoFacts } from './fact-store';
import { applyPolicyLogs, undoPolicyLogs } from './policy-log-store';
import { applyTransfers, undoTransfers } from './transfer-store';
import { type WatchedContract, type WatchedRow, watchedContracts } from './watched';

export interface LedgerChanges {
  facts: AppliedFact[];
  transfers: TransferLog[];
}

/** Both run in the transaction that changes the ledger. */
export interface ChainObserver {
  onBlocks(manager: EntityManager, stretch: Stretch, changes: LedgerChanges): Promise<void>;
  onReorg?(manager: EntityManager, ancestor: number): Promise<void>;
}

/** The chain has left every block that the ledger could go back to. */
export class ReorgTooDeep extends Error {}

const SHORTEST_PATIENCE_MS = 3000;
const POLLS_OF_PATIENCE = 15;

/** Follows a network's chain, and keeps the ledger equal to what its logs say. */
export class Indexer {
  private readonly reader: StretchReader;
  private stalled?: { hash: string; since: number };

  constructor(
    private readonly session: NetworkSession,
    private readonly observers: ChainObserver[],
    private readonly featureReaders: FeatureReaders,
  ) {
    this.reader = new StretchReader(session.client);
  }

  /** Takes one step towards `head`, and tells whether the ledger is there. */
  async follow(head: Block): Promise<boolean> {
    const { manager, network } = this.session;
    const [cursor] = await knownBlocks(manager, network.name, 1);
    if (!cursor) return this.begin(head);
    if (head.number < cursor.number) return this.considerShorterChain(head, cursor);
    this.stalled = undefined;
    if (head.number === cursor.number) return head.hash === cursor.hash || this.rollBack(head);

    const contracts = await watchedContracts(manager, network.name);
    const current = contracts.filter(({ backfillFrom }) => backfillFrom === null);
    const stretch = await this.reader.read(cursor.number + 1, head, addressesOf(current));
    if (stretch.first.parentHash !== cursor.hash) return this.rollBack(head);

    await manager.transaction(async (transaction) => {
      const changes = await this.apply(transaction, stretch, current);
      await advanceCursor(transaction, network.name, [...stretch.blocks.values()]);
      for (const observer of this.observers) await observer.onBlocks(transaction, stretch, changes);
      await forgetBefore(transaction, network.name, stretch.last.number - reorgWindow(network));
    });
    return stretch.last.number === head.number;
  }

  /** Takes one step with the contracts that are behind the indexed block, and tells whether there were any. */
  async backfill(indexed: Block): Promise<boolean> {
    const { manager, network } = this.session;
    const behind = await sql<WatchedRow & { backfillFrom: number }>(
      manager,
      `select address, scope, role, label, backfill_from::float8 as "backfillFrom" from watched_contract
       where network = $1 and backfill_from = (select min(backfill_from) from watched_contract where network = $1)`,
      [network.name],
    );
    if (!behind[0]) return false;
    const from = Math.min(behind[0].backfillFrom, indexed.number);
    const stretch = await this.reader.read(from, indexed, addressesOf(behind));
    await manager.transaction(async (transaction) => {
      await this.apply(transaction, stretch, behind);
      const next = stretch.last.number < indexed.number ? stretch.last.number + 1 : null;
      await sql(
        transaction,
        `update watched_contract set backfill_from = $4
         where network = $1 and (address, scope) in (select * from unnest($2::text[], $3::uuid[]))`,
        [network.name, behind.map(({ address }) => address), behind.map(({ scope }) => scope), next],
      );
    });
    return true;
  }

  private apply(manager: EntityManager, stretch: Stretch, contracts: WatchedRow[]): Promise<LedgerChanges> {
    return applyStretch(manager, this.session.network.name, stretch, contracts, this.featureReaders);
  }

  /** Nothing of ours is older than the first start, but a reorg needs an earlier block to go back to. */
  private async begin(head: Block): Promise<true> {
    const { manager, network } = this.session;
    const anchor = head.number > 0 ? [await this.reader.header(Math.max(0, head.number - reorgWindow(network)))] : [];
    await advanceCursor(manager, network.name, [...anchor, head]);
    return true;
  }

  /**
   * A node that lags and a chain that lost its last blocks look alike, and only the first moves on by itself. Going
   * back is safe either way, since nothing that is sent twice runs twice.
   */
  private async considerShorterChain(head: Block, cursor: KnownBlock): Promise<false> {
    const { client, manager, network } = this.session;
    const known = await knownBlocks(manager, network.name, null);
    const sameHeight = known.find(({ number }) => number === head.number);
    if (sameHeight && sameHeight.hash !== head.hash) return this.rollBack(head);

    if (this.stalled?.hash !== head.hash) this.stalled = { hash: head.hash, since: Date.now() };
    const patience = Math.max(SHORTEST_PATIENCE_MS, POLLS_OF_PATIENCE * network.pollMs);
    const withinReach = known.some(({ number }) => number <= head.number);
    if (withinReach && Date.now() - this.stalled.since > patience) return this.rollBack(head);
    client.rotate();
    throw new MustWait(`The node is at block ${head.number}, behind the indexed block ${cursor.number}`);
  }

  private async rollBack(head: Block): Promise<false> {
    const { manager, network, logger } = this.session;
    const ancestor = await this.commonAncestor(head);
    await manager.transaction(async (transaction) => {
      await undoFacts(transaction, network.name, ancestor);
      await undoTransfers(transaction, network.name, ancestor);
      await undoPolicyLogs(transaction, network.name, ancestor);
      await rewindCursor(transaction, network.name, ancestor);
      for (const observer of this.observers) await observer.onReorg?.(transaction, ancestor);
    });
    logger.warn({ ancestor }, 'The chain was reorganised');
    return false;
  }

  /** Known blocks that are still on the chain come before those that are not, so halving finds the last of them. */
  private async commonAncestor(head: Block): Promise<number> {
    const { manager, network } = this.session;
    const known = (await knownBlocks(manager, network.name, null)).filter(({ number }) => number <= head.number);
    let [low, high] = [0, known.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const candidate = known[middle];
      if (candidate && (await this.reader.header(candidate.number)).hash === candidate.hash) high = middle;
      else low = middle + 1;
    }
    const ancestor = known[low];
    if (ancestor) return ancestor.number;
    throw new ReorgTooDeep(`The chain was reorganised more than ${reorgWindow(network)} blocks deep`);
  }
}

/** Enters these contracts' logs in the ledger. */
export async function applyStretch(
  manager: EntityManager,
  network: string,
  stretch: Stretch,
  contracts: WatchedContract[],
  readers: FeatureReaders,
): Promise<LedgerChanges> {
  const { facts, transfers, policies } = decodeLogs(stretch.logs, contracts, readers);
  const applied = await applyFacts(manager, network, facts);
  await applyTransfers(manager, transfers, stretch.blocks);
  await applyPolicyLogs(manager, policies, stretch.blocks);
  return { facts: applied, transfers };
}

function addressesOf(contracts: WatchedRow[]): string[] {
  return [...new Set(contracts.map(({ address }) => address))];
}
