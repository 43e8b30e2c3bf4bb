import type { EntityManager } from 'typeorm';
import { WORKER_ID } from '../common';
import { publishEvents } from '../events';
import { append, type Draft, leaveInInbox, lockLog } from './append';
import type { Details } from './entry-hash';

export interface AuditRecord {
  /** What happened, such as `policy.activated`. */
  action: string;
  /** What it happened to, such as `token:ACME` or `investor:alice`. */
  subject: string;
  details: object;
}

export interface AuditContext {
  issuerId: string | null;
  actor: { id: string; name: string };
  operationId?: string | null;
}

/**
 * Call it in the transaction of the change that the records describe. Each record is an event for webhooks too.
 * A request waits for the log, so its entries are chained when it is answered. The worker never waits, as an import
 * can hold the log for many seconds: its entries then go to the inbox.
 */
export async function writeAudit(manager: EntityManager, context: AuditContext, records: AuditRecord[]): Promise<void> {
  if (records.length === 0) return;
  const { issuerId, actor, operationId = null } = context;
  const drafts = records.map(({ action, subject, details }): Draft => ({
    actorId: actor.id,
    actorName: actor.name,
    action,
    subject,
    details: details as Details,
    operationId,
  }));
  if (await lockLog(manager, issuerId, actor.id !== WORKER_ID)) await append(manager, issuerId, drafts);
  else await leaveInInbox(manager, issuerId, drafts);
  await publishEvents(manager, context, records);
}
