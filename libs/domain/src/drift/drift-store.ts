import { type AuditRecord, writeAudit } from '../audit';
import { workerActor } from '../common';
import { sql } from '../database';
import type { Finding } from './examine';
import type { Site, Suspect } from './finding';

export interface OpenDrift extends Suspect {
  id: string;
  issuerId: string;
  registryId: string;
  lostWrite: boolean;
  repairAsked: boolean;
  /** It concerns tokens, and none of them is set to repair. */
  reportOnly: boolean;
  /** Its last repair is under way, or ended too recently to try again. */
  resting: boolean;
  /** Someone has since written this very thing through the API. */
  decided: boolean;
}

export function auditDrift({ manager, issuerId }: Site, records: AuditRecord[]): Promise<void> {
  return records.length > 0
    ? writeAudit(manager, { issuerId, actor: workerActor(issuerId) }, records)
    : Promise.resolve();
}

/** Stores the findings that are not open already, and audits them. Returns how many those were. */
export async function openDrift(site: Site, findings: (Finding & { lostWrite?: boolean })[]): Promise<number> {
  if (findings.length === 0) return 0;
  const rows = findings.map(({ suspect, message, wanted, actual, repair, lostWrite = false }) => ({
    ...suspect,
    message: lostWrite
      ? `${message} A worker wrote this after the backup that the database was restored from.`
      : message,
    wanted,
    actual,
    lostWrite,
    repairable: repair.length > 0,
  }));
  const opened = await sql<{ id: string }>(
    site.manager,
    `with opened as (
       insert into drift (registry_id, token_id, kind, subject, message, wanted, actual, transaction_hash, lost_write,
         repairable, handling)
       select $1, found.*, case when repairable then 'reported' else 'awaiting-decision' end
       from jsonb_to_recordset($2) as found("tokenId" uuid, kind text, subject text,
         message text, wanted jsonb, actual jsonb, "transactionHash" text, "lostWrite" boolean, repairable boolean)
       on conflict do nothing returning *)
     select opened.id, symbol as token, kind, subject, message, transaction_hash as "transactionHash"
     from opened left join token on token.id = token_id`,
    [site.registryId, JSON.stringify(rows)],
  );
  await auditDrift(
    site,
    opened.map(({ id, ...details }) => ({ action: 'drift.detected', subject: `drift:${id}`, details })),
  );
  return opened.length;
}

/** A page of a network's open drift. Registries whose ledger is being rebuilt are left out. */
export function readOpenDrift(
  manager: Site['manager'],
  network: string,
  after: string,
  count: number,
): Promise<OpenDrift[]> {
  return sql<OpenDrift>(
    manager,
    `select drift.id, registry.issuer_id as "issuerId", registry_id as "registryId", token_id as "tokenId", kind, subject,
       wanted, lost_write as "lostWrite", repair_asked as "repairAsked",
       coalesce((select bool_and(on_drift = 'report') from token
         where issuer_id = registry.issuer_id and registry.id = any(registry_id || further_registries)
           and (drift.token_id is null or id = drift.token_id)), false) as "reportOnly",
       coalesce(exists (select from chain_task where operation_id = drift.operation_id and status in ('pending', 'submitted'))
         or not repair_asked and operation.created_at > now() - least(4 ^ least(repairs, 6), 3600) * interval '1 second',
         false) as resting,
       kind in ('freeze', 'lockup', 'approval') and exists (
         select from chain_task task
         where task.token_id = drift.token_id and task.kind = drift.kind and task.created_at > found_at
           and task.operation_id is distinct from drift.operation_id and task.status <> 'failed'
           and concat_ws(' ', task.subject, payload ->> 'lockupId', payload ->> 'to') = drift.subject) as decided
     from drift join registry on registry.id = registry_id left join operation on operation.id = operation_id
     where resolved_at is null and network = $1 and drift.id > $2
       and not exists (select from watched_contract where network = $1 and backfill_from is not null
         and scope in (registry.id, drift.token_id))
     order by drift.id limit $3`,
    [network, after, count],
  );
}

export async function resolveDrift(site: Site, resolved: OpenDrift[]): Promise<void> {
  if (resolved.length === 0) return;
  await sql(site.manager, 'update drift set resolved_at = now() where id = any($1)', [resolved.map(({ id }) => id)]);
  await auditDrift(
    site,
    resolved.map(({ id, kind, subject }) => ({
      action: 'drift.resolved',
      subject: `drift:${id}`,
      details: { kind, subject },
    })),
  );
}
