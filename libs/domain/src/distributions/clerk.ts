import { Inject, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { type Change, Changes } from '../changes';
import { LOGGER, type Logger, workerActor } from '../common';
import { sql } from '../database';
import { networkNow } from '../networks';
import { SETTINGS, type Settings } from '../settings';
import { rebuildingSql } from '../sync';
import { confirmationsOf, finalBlockSql, type Logged } from '../token-contracts';
import { tokenSubject } from '../tokens';
import { type Distribution, DISTRIBUTION_TABLES, isFullyPaid, isPaying, readDistributions } from './distribution';
import { factsOf, statusOf } from './distribution-view';
import { queueStep } from './queue-work';
import { sweep, type SweepNotes, SWEEP_COLUMNS } from './sweep';

/** Work that a signer or the chain has refused is not offered again at once. */
const REST_AFTER_FAILURE = 300;
/** A block or an unblock that never needed the chain shows in no new block. */
const SWEEP_AT_LEAST_EVERY = 600;

const FINAL_BLOCK = finalBlockSql('$1');

/** Changes whenever something has happened that may call for a step. */
const FINGERPRINT = `md5(concat_ws('|', steps, last_block <= ${FINAL_BLOCK}, operation_id, operation.status,
  calculation is null, distribution.failure is null, cancel_requested))`;

const TRUSTED = `not finished and ${FINAL_BLOCK} is not null and network.halted is null and not ${rebuildingSql('token')}`;

const DUE = `select distribution.id, token.issuer_id as "issuerId" from ${DISTRIBUTION_TABLES}
  where not finished and (seen <> ${FINGERPRINT} or wake_at <= greatest($2, network.indexed_time)
    or sweep_at <= now() and (push_from > 0 or swept_block < network.indexed_block)) and ${TRUSTED}
  order by distribution.position`;

const NOTES = [
  `${FINGERPRINT} as fingerprint`,
  'announced',
  `${FINAL_BLOCK}::float8 as "finalBlock"`,
  'network.indexed_time::float8 as "indexedTime"',
  `case when operation.status = 'failed' then extract(epoch from now() - operation.updated_at)::integer end as "failedFor"`,
  ...SWEEP_COLUMNS,
];

interface Noted extends Distribution, SweepNotes {
  fingerprint: string;
  announced: string[];
  finalBlock: number;
  indexedTime: number;
  /** Seconds since its last operation failed, if it did. */
  failedFor: number | null;
}

/** Without any of these, it is looked at again when its fingerprint changes. */
interface Rest {
  /** On the network's clock. */
  until?: number;
  sweeping?: true;
  finished?: true;
}

/** The events that have come true for good, in their order. */
function eventsOf(distribution: Noted): string[] {
  const { calculation, steps, finalBlock, underWay } = distribution;
  const isFinal = (step: Logged | undefined): boolean => step !== undefined && step.block <= finalBlock;
  const status = statusOf(distribution);
  const ended = steps.opened ? isFinal(steps.closed) : !underWay;
  return Object.entries({
    calculated: calculation !== null,
    opened: isFinal(steps.opened),
    funded: isFinal(steps.funded),
    paid: status === 'paid' && isFinal(steps.paying),
    expired: status === 'expired' && ended,
    cancelled: status === 'cancelled' && ended,
    failed: status === 'failed',
  }).flatMap(([event, happened]) => (happened ? [event] : []));
}

/** Queues the one thing that is due, if there is any. */
async function takeStep(change: Change, distribution: Noted, events: string[]): Promise<Rest> {
  const { id, calculation, steps, now, recordDate, paymentDate, expiresAt, failedFor } = distribution;
  const queue = async (step: Parameters<typeof queueStep>[2]): Promise<Rest> => {
    change.auditFirst('distribution.step-queued', tokenSubject(distribution.token), { id, step });
    await queueStep(change, distribution, step);
    return {};
  };
  if (events.some((event) => ['expired', 'cancelled', 'failed'].includes(event))) return { finished: true };
  // It stays in view until then, in case a reorg takes a claim back.
  if (isFullyPaid(distribution))
    return now >= expiresAt && events.includes('paid') ? { finished: true } : { until: expiresAt };
  if (distribution.underWay || steps.closed) return {};
  if (failedFor !== null && failedFor < REST_AFTER_FAILURE) return { until: now + REST_AFTER_FAILURE - failedFor };

  if (distribution.cancelRequested && !steps.paying) return queue('cancel');
  if (now >= expiresAt) return queue('expire');
  if (!calculation) {
    if (now < recordDate) return { until: recordDate };
    if (networkNow(null) === recordDate) return { until: recordDate + 1 };
    // A chain that is final at once may be one that makes blocks only on demand, and one must follow the record date.
    const needsBlock = distribution.indexedTime <= recordDate && distribution.finalBlock === distribution.indexedBlock;
    return needsBlock ? queue('mark') : { until: expiresAt };
  }
  if (!steps.opened) return queue('open');
  if (!isPaying(distribution)) return { until: now < paymentDate ? paymentDate : expiresAt };
  if (distribution.payout === 'claim' && !distribution.pushRequested) return { until: expiresAt };
  await sweep(change, { ...distribution, calculation });
  return { until: Math.min(expiresAt, now + SWEEP_AT_LEAST_EVERY), sweeping: true };
}

/**
 * Takes each distribution through its life. Every step follows from the dates and the ledger, and is decided under the
 * issuer's lock, so any number of workers may run it, and one may die anywhere.
 */
@Injectable()
export class DistributionClerk {
  private readonly failing = new Set<string>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  async run(stopping: AbortSignal): Promise<void> {
    const values = [confirmationsOf(this.settings), networkNow(null)];
    for (const { id, issuerId } of await sql<{ id: string; issuerId: string }>(this.dataSource.manager, DUE, values)) {
      if (stopping.aborted) return;
      try {
        await this.changes.run(workerActor(issuerId), (change) => this.look(change, id));
        this.failing.delete(id);
      } catch (err) {
        if (!this.failing.has(id)) this.logger.error({ err, distribution: id }, 'A distribution is tried again');
        this.failing.add(id);
      }
    }
  }

  private async look(change: Change, id: string): Promise<object> {
    const values = [confirmationsOf(this.settings), id];
    const [distribution] = await readDistributions<Noted>(
      change.manager,
      `distribution.id = $2 and ${TRUSTED}`,
      values,
      NOTES,
    );
    if (!distribution) return {};
    const { announced, token, failure, fingerprint } = distribution;
    const events = eventsOf(distribution);
    const news = events.filter((event) => !announced.includes(event));
    for (const event of news) {
      change.audit(`distribution.${event}`, tokenSubject(token), {
        ...factsOf(distribution),
        ...(failure && { failure }),
      });
    }
    const { until = null, sweeping = false, finished = false } = await takeStep(change, distribution, events);
    await sql(
      change.manager,
      `update distribution set seen = $2, announced = $3, wake_at = $4, finished = $5,
         sweep_at = case when $6 then sweep_at end where id = $1`,
      [id, fingerprint, [...announced, ...news], until, finished, sweeping],
    );
    return {};
  }
}
