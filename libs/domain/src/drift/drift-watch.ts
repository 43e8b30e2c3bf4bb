import type { Block, Stretch } from '@gatehouse/chain';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import type { LedgerChanges } from '../indexer';
import type { NetworkSession } from '../networks';
import type { Examiners } from './finding';
import { type ComparedRegistry, FullComparison } from './full-comparison';
import { watchLogs } from './log-watch';
import { reviewDrift } from './review';

/** Decisions arrive through the API without a block, so open drift is also looked at by the clock. */
const REVIEW_EVERY_MS = 500;
const LOOK_FOR_COMPARISONS_EVERY_MS = 1000;

/** A recovery passes over a token that refuses it. The transaction is ours, so only a comparison shows what is left. */
async function compareAfterUnfinishedRecoveries(manager: EntityManager, { facts }: LedgerChanges): Promise<void> {
  for (const { scope, subject } of facts.filter(({ kind }) => kind === 'recovery')) {
    await sql(
      manager,
      `update registry set compared_at = null where id = $1 and not exists (
         select from chain_fact where scope = $1 and kind = 'record' and subject = $2 and value @> '{"lost": true}')`,
      [scope, subject],
    );
  }
}

/** Finds the changes on a network that the worker did not make, and sees them through. */
export class DriftWatch {
  private reviewedUpTo = '0';
  private nextReviewAt = 0;
  private comparison?: FullComparison;
  private nextLookAt = 0;

  constructor(
    private readonly session: NetworkSession,
    private readonly ofFeatures: Examiners,
  ) {}

  async onBlocks(manager: EntityManager, stretch: Stretch, changes: LedgerChanges): Promise<void> {
    this.announce(await watchLogs(this.session, manager, stretch.last.number, changes));
    if (changes.facts.length > 0) this.nextReviewAt = 0;
    await compareAfterUnfinishedRecoveries(manager, changes);
  }

  /** Call it with the ledger at the head: a repair must not be planned on half of what happened. */
  async review(): Promise<void> {
    if (Date.now() < this.nextReviewAt) return;
    this.reviewedUpTo = await reviewDrift(this.session, this.reviewedUpTo, this.ofFeatures);
    this.nextReviewAt = Date.now() + REVIEW_EVERY_MS;
  }

  /** Takes one step of a full comparison, if one is due, and tells whether it did. */
  async compare(head: Block): Promise<boolean> {
    const comparison = this.comparison ?? (await this.nextDue());
    // One that throws, or that a reindex interrupts, starts again when it is next due.
    this.comparison = undefined;
    if (!comparison || (await this.isRebuilding())) return false;
    const { opened, done } = await comparison.step(head);
    this.announce(opened);
    if (done) {
      await sql(this.session.manager, 'update registry set compared_at = now() where id = $1', [
        comparison.registry.registryId,
      ]);
    } else this.comparison = comparison;
    return true;
  }

  private async nextDue(): Promise<FullComparison | undefined> {
    if (Date.now() < this.nextLookAt) return undefined;
    const { manager, network } = this.session;
    const [due] = await sql<ComparedRegistry>(
      manager,
      `select id as "registryId", issuer_id as "issuerId", address from registry
       where network = $1 and address is not null
         and (compared_at is null or compared_at < now() - $2 * interval '1 millisecond')
         and not exists (select from chain_task
           where registry_id = registry.id and kind = 'deploy' and status in ('pending', 'submitted'))
       order by compared_at nulls first limit 1`,
      [network.name, network.compareEveryMs],
    );
    if (!due) this.nextLookAt = Date.now() + LOOK_FOR_COMPARISONS_EVERY_MS;
    return due && new FullComparison(this.session, due);
  }

  private async isRebuilding(): Promise<boolean> {
    const { manager, network } = this.session;
    const statement = 'select from watched_contract where network = $1 and backfill_from is not null limit 1';
    return (await sql(manager, statement, [network.name])).length > 0;
  }

  private announce(opened: number): void {
    if (opened === 0) return;
    this.session.logger.warn({ count: opened }, 'The chain has drifted from the database');
    this.nextReviewAt = 0;
  }
}
