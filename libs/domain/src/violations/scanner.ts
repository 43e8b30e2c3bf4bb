import { Inject, Injectable } from '@nestjs/common';
import { holderBreaches, nextChangeOfStanding } from '@gatehouse/modules';
import { DataSource, type EntityManager } from 'typeorm';
import { DomainError, LOGGER, type Logger, Slots } from '../common';
import { inSnapshot, sql } from '../database';
import { Activations } from '../policies';
import { readStandingBasis, Standings } from '../standing';
import { tokenById, type TokenRef } from '../tokens';
import { readPolicyChanges } from './history';
import { dateGroups, dateOffenders, type Offender } from './onsets';
import { type Asker, ensureScans, lockScan, type ScanState, tokensToScan } from './scan-state';
import { storeFindings } from './store';

/** Each holds a connection, and a token's offenders in memory. */
const SCANS_AT_ONCE = 3;
const SERIALIZATION_FAILURE = '40001';
const MOST_TRIES = 10;

/** Keeps the table of violations. The worker does so as time passes, and a reader first catches up with it. */
@Injectable()
export class ViolationScanner {
  private readonly slots = new Slots(SCANS_AT_ONCE);
  private readonly lastInLine = new Map<string, { begun: boolean; done: Promise<void> }>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly activations: Activations,
    private readonly standings: Standings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Afterwards the table holds all that was accepted or indexed before the call. Readers who wait share one scan. */
  catchUp(token: TokenRef): Promise<void> {
    const last = this.lastInLine.get(token.id);
    if (last && !last.begun) return last.done;
    const turn = { begun: false, done: last?.done ?? Promise.resolve() };
    const scan = async (): Promise<void> => {
      const free = await this.slots.take();
      turn.begun = true;
      try {
        await ensureScans(this.dataSource.manager, token.id);
        await this.refresh(token, 'reader');
      } finally {
        free();
        if (this.lastInLine.get(token.id) === turn) this.lastInLine.delete(token.id);
      }
    };
    turn.done = turn.done.then(scan, scan);
    this.lastInLine.set(token.id, turn);
    return turn.done;
  }

  /** The worker's round. A token that cannot be judged now holds up no other. */
  async scanAll(stopping: AbortSignal): Promise<void> {
    const { manager } = this.dataSource;
    await ensureScans(manager, null);
    for (const tokenId of await tokensToScan(manager)) {
      try {
        stopping.throwIfAborted();
        await this.refresh(await tokenById(manager, tokenId), 'worker', stopping);
      } catch (err) {
        if (stopping.aborted) return;
        this.logger[err instanceof DomainError ? 'debug' : 'warn']({ err, tokenId }, 'Violations were not looked for');
      }
    }
  }

  private async refresh(token: TokenRef, asker: Asker, stopping?: AbortSignal): Promise<void> {
    for (let tries = 1; ; tries += 1) {
      try {
        return await inSnapshot(this.dataSource, async (manager) => {
          // A process that hangs must not keep the lock.
          await sql(manager, `set local idle_in_transaction_session_timeout = '2min'`);
          const state = await lockScan(manager, token.id, asker);
          const { activationId } = await readStandingBasis(manager, token);
          if (state?.stale) await this.scan(manager, token, { ...state, activationId }, stopping);
        });
      } catch (error) {
        // Another process scanned while this one waited, and its snapshot is out of date.
        if ((error as { code?: string }).code !== SERIALIZATION_FAILURE) throw error;
        if (tries === MOST_TRIES)
          throw new DomainError('unavailable', 'busy', 'Other scans kept coming first. Try again.');
      }
    }
  }

  private async scan(
    manager: EntityManager,
    token: TokenRef,
    { mark, inputs, auditId, activationId }: ScanState & { activationId: string | null },
    stopping?: AbortSignal,
  ): Promise<void> {
    const started = performance.now();
    const policy = activationId === null ? null : (await this.activations.load(manager, activationId)).policy;
    const offenders: Offender[] = [];
    let validUntil = Infinity;
    const survey = await this.standings.survey(manager, token, [policy], (holders, standstill) => {
      stopping?.throwIfAborted();
      for (const holder of holders) {
        const breaches = holderBreaches(policy, holder, standstill);
        if (breaches.length > 0) offenders.push({ holder, breaches, standstill });
        validUntil = Math.min(validUntil, nextChangeOfStanding(policy, holder, standstill.at) ?? Infinity);
      }
    });

    const policyChanges = await readPolicyChanges(manager, this.activations, token, mark);
    const period = { manager, token, mark, policy, policyChanges };
    const findings = [...(await dateGroups(period, survey)), ...(await dateOffenders(period, offenders))];
    await storeFindings(manager, token, findings, survey.at);
    await sql(
      manager,
      `update violation_scan set inputs = $2, audit_id = $3, block = $4, activation_id = $5, at = $6, valid_until = $7,
         asked_outside = $8, holders = $9, violations = $10, took = $11 * interval '1 millisecond', ended_at = clock_timestamp()
       where token_id = $1`,
      [
        token.id,
        inputs,
        auditId,
        survey.block,
        activationId,
        survey.at,
        validUntil === Infinity ? null : validUntil,
        survey.askedOutside,
        survey.holders,
        findings.length,
        performance.now() - started,
      ],
    );
  }
}
