import { randomUUID } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import { type AuditRecord, writeAudit } from '../audit';
import { type Actor, WORKER_ID } from '../common';
import { type ChainWork, insertOperation, insertTasks, insertWholeRegister, type OperationRef } from '../operations';
import { requireControls } from '../standards';

const ROWS_PER_STATEMENT = 5000;

/** One database transaction of an issuer: its rows, its audit entries and its work for the chain commit together. */
export class Change {
  /** Names an operation only if work is queued. */
  readonly operationId = randomUUID();
  private readonly records: AuditRecord[] = [];
  private tasks = 0;

  constructor(
    readonly manager: EntityManager,
    readonly actor: Actor,
  ) {}

  get issuerId(): string {
    return this.actor.issuerId;
  }

  /** The first action names the operation. */
  audit(action: string, subject: string, details: object = {}): void {
    this.records.push({ action, subject, details });
  }

  /** Sums up the entries so far, and goes before them. */
  auditFirst(action: string, subject: string, details: object): void {
    this.records.unshift({ action, subject, details });
  }

  /** Queues work for the worker, in this order. `registryId` limits registry work to one network. */
  async enqueue(work: ChainWork[], registryId?: string): Promise<void> {
    // The worker's repairs are tried whatever stands in their way, and must not stop its loop.
    if (this.actor.id !== WORKER_ID) await requireControls(this.manager, work);
    const target = { issuerId: this.issuerId, operationId: this.operationId, registryId };
    for (let start = 0; start < work.length; start += ROWS_PER_STATEMENT) {
      this.tasks += await insertTasks(this.manager, target, work.slice(start, start + ROWS_PER_STATEMENT));
    }
  }

  /** Queues all of the issuer's investors, blocks and claims for a registry that is new. */
  async enqueueWholeRegister(registryId: string): Promise<void> {
    const target = { issuerId: this.issuerId, operationId: this.operationId, registryId };
    this.tasks += await insertWholeRegister(this.manager, target);
  }

  /** Writes the audit entries and, if the chain is needed, the operation. */
  async finish(): Promise<OperationRef | undefined> {
    await this.actor.oversight?.after(this.manager, this.records);
    const operationId = this.tasks > 0 ? this.operationId : null;
    const context = { issuerId: this.issuerId, actor: this.actor, operationId };
    await writeAudit(this.manager, context, this.records);
    if (operationId === null) return undefined;

    const [first] = this.records;
    if (!first) throw new Error('Work for the chain was queued without an audit entry.');
    await insertOperation(this.manager, { id: operationId, issuerId: this.issuerId, action: first.action });
    return { id: operationId, status: 'pending' };
  }
}
