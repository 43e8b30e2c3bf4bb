import { isDeepStrictEqual } from 'node:util';
import { type Block, checkerAbi, CHECKERS_PER_PROBE, RpcRefusal, type Stretch } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { writeAudit } from '../audit';
import { workerActor } from '../common';
import { sql } from '../database';
import { Rota } from '../drift';
import { isLostWrite, notSignedHere } from '../mirror';
import type { NetworkSession } from '../networks';
import { tokenSubject } from '../tokens';
import type { ShiftHooks } from '../worker';
import { hasStrayOptions, reportChecker } from './checker-drift';
import { type Checker, IN_USE, isLeftAlone, missingOf, readCheckers } from './checker';
import { look } from './sights';

/** What is wanted can also change without a block or a task here: another network refuses a policy, a key rotates. */
const REVIEW_EVERY_MS = 3000;

/** A checker that has logged its changes so far can still be upgraded, or have a way round its log. */
const REST_MS = 30_000;

const SETUP_CHANGED = checkerAbi.getEvent('ComplianceSetupChanged').topicHash;

/** The logs of a checker that lacks its role need not show the grant: one of ours has its roles in the registry. */
function restOf(checker: Checker, operator: string): number {
  return (checker.logs || isLeftAlone(checker)) && checker.sight?.writers.includes(operator) ? REST_MS : 0;
}

/** Compares one network's checkers with what is wanted. Without a new block it asks the node nothing. */
export class CheckerWatch implements ShiftHooks {
  private readonly rota = new Rota<Checker>(CHECKERS_PER_PROBE, (checker) => restOf(checker, this.session.operator));
  /** By address, the transaction that last logged new options there since it was looked at. */
  private readonly causes = new Map<string, string>();
  private nextOperator: string | null = null;
  private nextReviewAt = 0;
  private readonly published = new Map<string, string[]>();

  constructor(private readonly session: NetworkSession) {}

  /** In the indexer's transaction, so that no block counts as indexed before a change in it shows as drift. */
  async onBlocks(manager: EntityManager, { logs, last }: Stretch): Promise<void> {
    const checkers = await this.inUse(manager);
    const ids = new Map(checkers.map(({ address, id }) => [address, id]));
    for (const { address, topics, transactionHash } of logs) {
      const id = ids.get(address);
      if (id === undefined) continue;
      this.rota.hurry(id);
      if (topics[0] === SETUP_CHANGED) this.causes.set(address, transactionHash);
    }
    try {
      await this.compare(manager, checkers, last);
    } catch (error) {
      // A node may have forgotten the state of a block that the indexer only now gets to. The head is looked at later.
      if (!(error instanceof RpcRefusal)) throw error;
      this.nextReviewAt = 0;
    }
  }

  onReorg(): Promise<void> {
    this.rota.hurryAll();
    this.causes.clear();
    this.nextReviewAt = 0;
    return Promise.resolve();
  }

  async tend(head: Block): Promise<undefined> {
    if (Date.now() < this.nextReviewAt && !this.rota.isDue(head)) return;
    this.nextReviewAt = Date.now() + REVIEW_EVERY_MS;
    const { manager } = this.session;
    const checkers = await this.inUse(manager);
    const seen =
      checkers.length === 0
        ? this.rota.turn([], head)
        : await manager.transaction((transaction) => this.compare(transaction, checkers, head));
    for (const checker of seen) await this.publish(checker);
  }

  private inUse(manager: EntityManager): Promise<Checker[]> {
    const condition = `checker.network = $1 and checker.address is not null and ${IN_USE}`;
    return readCheckers(manager, condition, [this.session.network.name]);
  }

  private async compare(manager: EntityManager, checkers: Checker[], block: Block): Promise<Checker[]> {
    const { operator } = this.session;
    const nextOperator = checkers[0]?.nextOperator ?? null;
    if (nextOperator !== this.nextOperator) this.rota.hurryAll();
    this.nextOperator = nextOperator;
    const asked = await look(this.session, manager, this.rota.turn(checkers, block), block);
    const seen: Checker[] = [];
    for (const before of checkers) {
      const checker = asked.find(({ id }) => id === before.id) ?? before;
      if (!isDeepStrictEqual(before.sight, checker.sight)) this.nextReviewAt = 0;
      const changed = before.sight?.optionsHash !== checker.sight?.optionsHash && hasStrayOptions(checker, operator);
      await reportChecker({ manager, operator }, checker, changed ? await this.causeOf(manager, checker) : undefined);
      seen.push(checker);
    }
    this.rota.asked(asked, block);
    this.causes.clear();
    return seen;
  }

  /** A checker need not log its changes. The drift is then without a transaction. */
  private async causeOf(
    manager: EntityManager,
    { address, registryId }: Checker,
  ): Promise<{ transactionHash: string; lostWrite: boolean } | undefined> {
    const { client } = this.session;
    const transactionHash = this.causes.get(address ?? '');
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
