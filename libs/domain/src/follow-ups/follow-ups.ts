import { VendorError } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import { DomainError, type Logger, Routine } from '../common';
import { sql } from '../database';
import { publishEvents } from '../events';
import type { Settings } from '../settings';
import { type FollowedTable, NOUNS } from './followed-row';

const BUSY_LOOK_MS = 100;
const IDLE_LOOK_MS = 1000;
/** One step is usually followed by another, so looks stay frequent for this long. */
const BUSY_FOR_MS = 5000;
const AT_ONCE = 32;
/** No more are started for an issuer that has this many under way, so that its slow broker holds up nobody else. */
const AT_ONCE_EACH = 4;
const LONGEST_WAIT_MS = 30_000;
const LONGEST_WAIT_WHEN_STUCK_MS = 300_000;
const FAILURES_UNTIL_STUCK = 5;
const SECONDS_UNTIL_STUCK = 3600;
/** A step makes at most two calls, and each may wait as long for its turn as for its answer. */
const TIMEOUTS_IN_A_STEP = 4;

/** The worker's side of a table. A step may run twice, or beside a person's decision: it rereads under the lock. */
export interface Steps {
  readonly table: FollowedTable;
  /** Takes a row to its next status. If it throws, or leaves the row as it is, it is called again later. */
  take(issuerId: string, id: string): Promise<void>;
}

interface Claim {
  id: string;
  issuerId: string;
  /** The time that it was put off to, by which the claim knows that it still holds. */
  until: string;
  attempts: number;
  failed: boolean;
  stuck: boolean;
  isOld: boolean;
}

export interface FollowUpContext {
  manager: EntityManager;
  settings: Settings;
  logger: Logger;
}

/** Runs the steps of the rows that are due. A claim puts a row off, so a worker that dies leaves nothing to clean up. */
export class FollowUps {
  private readonly routine: Routine;
  private readonly running = new Map<Promise<void>, string>();
  private lookedAt = 0;
  private busyUntil = 0;

  constructor(
    private readonly steps: Steps,
    private readonly context: FollowUpContext,
  ) {
    this.routine = new Routine(() => this.startDue(), BUSY_LOOK_MS, context.logger);
  }

  async stop(): Promise<void> {
    await this.routine.stop();
    await Promise.all(this.running.keys());
  }

  private async startDue(): Promise<void> {
    const now = Date.now();
    if (now > this.busyUntil && now < this.lookedAt + IDLE_LOOK_MS) return;
    this.lookedAt = now;
    while (this.running.size < AT_ONCE) {
      const claim = await this.claim();
      if (!claim) return;
      this.busyUntil = Date.now() + BUSY_FOR_MS;
      const run: Promise<void> = this.run(claim)
        .catch((err: unknown) => this.context.logger.warn({ err, id: claim.id }, 'A step was not put off'))
        .finally(() => this.running.delete(run));
      this.running.set(run, claim.issuerId);
    }
  }

  private async claim(): Promise<Claim | undefined> {
    const { manager, settings } = this.context;
    const { table } = this.steps;
    const issuers = [...this.running.values()];
    const crowded = issuers.filter((issuer) => issuers.filter((other) => other === issuer).length >= AT_ONCE_EACH);
    const [claim] = await sql<Claim>(
      manager,
      `update ${table} set due_at = now() + $2 * interval '1 millisecond', attempts = attempts + 1
       where id = (
         select id from ${table} followed where due_at <= now() and issuer_id <> all($1) and not exists (
           select from operation where id = followed.operation_id and status not in ('confirmed', 'failed'))
         order by due_at limit 1 for no key update skip locked)
       returning id, issuer_id as "issuerId", due_at::text as until, attempts, last_error is not null as failed, stuck,
         updated_at < now() - make_interval(secs => ${SECONDS_UNTIL_STUCK}) as "isOld"`,
      [crowded, TIMEOUTS_IN_A_STEP * settings.vendors.calls.timeoutMs + IDLE_LOOK_MS],
    );
    return claim;
  }

  private async run(claim: Claim): Promise<void> {
    const { id, issuerId } = claim;
    try {
      await this.steps.take(issuerId, id);
    } catch (err) {
      if (err instanceof VendorError) return this.putOff(claim, err.message, err.answer.retryAfterMs);
      if (err instanceof DomainError) return this.putOff(claim, err.message);
      this.context.logger.error({ err, id, issuerId }, 'A step failed, and is tried again');
      return this.putOff(claim, "The step failed. The worker's log has the cause.");
    }
    return this.putOff(claim, null);
  }

  /** It passes over a row that has moved on, or that someone else has claimed since. */
  private putOff(claim: Claim, error: string | null, leastMs = 0): Promise<void> {
    const { id, issuerId, attempts, isOld } = claim;
    const { table } = this.steps;
    const { manager, settings } = this.context;
    const stuck = isOld || (error !== null && claim.failed && attempts >= FAILURES_UNTIL_STUCK);
    const longestMs = isOld ? LONGEST_WAIT_WHEN_STUCK_MS : LONGEST_WAIT_MS;
    const waitMs =
      Math.min(settings.vendors.calls.backoffMs * 2 ** (attempts - 1), longestMs) * (1 - Math.random() / 4);
    return manager.transaction(async (transaction) => {
      const [row] = await sql<{ status: string }>(
        transaction,
        `update ${table} set due_at = now() + $3 * interval '1 millisecond', last_error = $4, stuck = $5
         where id = $1 and due_at = $2 returning status`,
        [id, claim.until, Math.max(waitMs, leastMs), error, stuck],
      );
      if (!row || !stuck || claim.stuck) return;
      const noun = NOUNS[table];
      const details = { status: row.status, error };
      await publishEvents(transaction, { issuerId }, [{ action: `${noun}.stuck`, subject: `${noun}:${id}`, details }]);
    });
  }
}
