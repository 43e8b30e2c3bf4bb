import { isDeepStrictEqual } from 'node:util';
import { type Block, checkerAbi, RpcRefusal, type Stretch } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { writeAudit } from '../audit';
import { workerActor } from '../common';
import { sql } from '../database';
import { isLostWrite, notSignedHere } from '../mirror';
import type { NetworkSession } from '../networks';
import { tokenSubject } from '../tokens';
import type { ShiftHooks } from '../worker';
import { hasStrayOptions, reportChecker } from './checker-drift';
import { type Checker, IN_USE, missingOf, readCheckers } from './checker';
import { look } from './sights';

/** What is wanted can also change without a block or a task here: another network refuses a policy, a key rotates. */
const REVIEW_EVERY_MS = 3000;

const SETUP_CHANGED = checkerAbi.getEvent('ComplianceSetupChanged').topicHash;

/** Compares one network's checkers with what is wanted. Without a new block it asks the node nothing. */
export class CheckerWatch implements ShiftHooks {
  private looked?: { blockHash: string; nextOperator: string | null };
  /** The first block since the last look. */
  private unseenFrom?: number;
  private nextReviewAt = 0;
  private readonly published = new Map<string, string[]>();

  constructor(private readonly session: NetworkSession) {}

  /** In the indexer's transaction, so that no block counts as indexed before a change in it shows as drift. */
  async onBlocks(manager: EntityManager, { first, last }: Stretch): Promise<void> {
    this.unseenFrom ??= first.number;
    try {
      await this.compare(manager, await this.inUse(manager), last);
    } catch (error) {
      // A node may have forgotten the state of a block that the indexer only now gets to. The head is looked at later.
      if (!(error instanceof RpcRefusal)) throw error;
    }
  }

  async tend(head: Block): Promise<undefined> {
    if (this.looked?.blockHash === head.hash && Date.now() < this.nextReviewAt) return;
    this.nextReviewAt = Date.now() + REVIEW_EVERY_MS;
    const { manager } = this.session;
    const checkers = await this.inUse(manager);
    if (checkers.length === 0) {
      this.looked = { blockHash: head.hash, nextOperator: null };
      return;
    }
    const seen = await manager.transaction((transaction) => this.compare(transaction, checkers, head));
    for (const checker of seen) await this.publish(checker);
  }

  private inUse(manager: EntityManager): Promise<Checker[]> {
    const condition = `checker.network = $1 and checker.address is not null and ${IN_USE}`;
    return readCheckers(manager, condition, [this.session.network.name]);
  }

  private async compare(manager: EntityManager, checkers: Checker[], block: Block): Promise<Checker[]> {
    const { operator } = this.session;
    const now = { blockHash: block.hash, nextOperator: checkers[0]?.nextOperator ?? null };
    const isCurrent = isDeepStrictEqual(now, this.looked) && checkers.every(({ sight }) => sight !== null);
    const seen = isCurrent ? checkers : await look(this.session, manager, checkers, block.number);
    for (const checker of seen) {
      const before = checkers.find(({ id }) => id === checker.id)?.sight;
      if (!isDeepStrictEqual(before, checker.sight)) this.nextReviewAt = 0;
      const changed = before?.optionsHash !== checker.sight?.optionsHash && hasStrayOptions(checker, operator);
      await reportChecker(
        { manager, operator },
        checker,
        changed ? await this.causeOf(manager, checker, block) : undefined,
      );
    }
    this.looked = now;
    this.unseenFrom = undefined;
    return seen;
  }

  /** A checker need not log its changes, and a node may refuse the range. The drift is then without a transaction. */
  private async causeOf(
    manager: EntityManager,
    { address, registryId }: Checker,
    block: Block,
  ): Promise<{ transactionHash: string; lostWrite: boolean } | undefined> {
    const { client } = this.session;
    const fromBlock = Math.min(this.unseenFrom ?? block.number, block.number);
    const logs = await client
      .logs({ address: [address ?? ''], fromBlock, toBlock: block.number })
      .catch((error: unknown) => {
        if (error instanceof RpcRefusal) return [];
        throw error;
      });
    const transactionHash = logs.findLast(({ topics }) => topics[0] === SETUP_CHANGED)?.transactionHash;
    if (transactionHash === undefined) return undefined;
    const isForeign = (await notSignedHere(manager, [transactionHash])).size > 0;
    const lostWrite = isForeign && (await isLostWrite(manager, await client.calldataOf(transactionHash), registryId));
    return { transactionHash, lostWrite };
  }

  /** Shows the grants that are missing on an attached token, and asks once for a next operator's. */
  private async publish(checker: Checker): Promise<void> {
    const { manager } = this.session;
    const { id, tokenId, issuerId, network, address, nextOperator, sight } = checker;
    const missing = missingOf(checker);
    if (isDeepStrictEqual(this.published.get(id), missing)) return;
    if (!checker.mirror) {
      await sql(manager, `update token set attachment = jsonb_set(attachment, '{missing}', $2) where id = $1`, [
        tokenId,
        JSON.stringify(missing),
      ]);
    }
    if (!checker.own && nextOperator !== null && !sight?.writers.includes(nextOperator)) {
      await manager.transaction(async (transaction) => {
        const ask =
          'update checker_sight set asked_for = $2 where checker_id = $1 and asked_for is distinct from $2 returning 1';
        if ((await sql(transaction, ask, [id, nextOperator])).length === 0) return;
        const details = { network, address, account: nextOperator, message: missing.at(-1) };
        await writeAudit(transaction, { issuerId, actor: workerActor(issuerId) }, [
          { action: 'checker.role-needed', subject: tokenSubject(checker), details },
        ]);
      });
    }
    this.published.set(id, missing);
  }
}
