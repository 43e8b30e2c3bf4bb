import type { EntityManager } from 'typeorm';
import { sql } from '../database';
import { publishEvents } from '../events';

const ROWS_PER_STATEMENT = 5000;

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

/** Call it in the transaction of the change that the records describe. Each record is an event for webhooks too. */
export async function writeAudit(manager: EntityManager, context: AuditContext, records: AuditRecord[]): Promise<void> {
  for (let start = 0; start < records.length; start += ROWS_PER_STATEMENT) {
    await insertEntries(manager, context, records.slice(start, start + ROWS_PER_STATEMENT));
  }
  await publishEvents(manager, context, records);
}

async function insertEntries(manager: EntityManager, context: AuditContext, records: AuditRecord[]): Promise<void> {
  await sql(
    manager,
    `insert into audit_entry (issuer_id, actor_id, actor_name, operation_id, action, subject, details)
     select $1, $2, $3, $4, action, subject, details
     from jsonb_to_recordset($5) as record(action text, subject text, details jsonb)`,
    [context.issuerId, context.actor.id, context.actor.name, context.operationId ?? null, JSON.stringify(records)],
  );
}
