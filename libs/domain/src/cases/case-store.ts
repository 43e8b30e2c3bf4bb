import type { EntityManager } from 'typeorm';
import type { Change } from '../changes';
import { tagOf } from '../common';
import { sql } from '../database';
import { authorOf, type CaseKind, type CaseSummary, type Review, SUPERSEDED } from './case';
import type { Finding, Verdict } from './evidence';

/** What a case is about. One matter has at most one open case. */
export interface Matter {
  kind: CaseKind;
  ref: string | null;
  /** Tells it from the other matters of its kind and reference. */
  about: unknown[];
  applicationId?: string;
}

export interface RaisedCase {
  id: string;
  opened: boolean;
}

export function matterKey({ kind, ref, about }: Matter): string {
  return tagOf([kind, ref, about]);
}

/** Gives the number of findings that the case did not hold, or held as resolved. */
export async function addFindings(change: Change, caseId: string, findings: Finding[]): Promise<number> {
  const distinct = [...new Map(findings.map((finding) => [finding.key, finding])).values()];
  const added = await sql(
    change.manager,
    `insert into case_evidence (case_id, key, kind, summary, details, added_by)
     select $1, key, kind, summary, details, $3
     from json_to_recordset($2) as given(key text, kind text, summary text, details jsonb)
     on conflict (case_id, key) do update set verdict = null, summary = excluded.summary, details = excluded.details
       where case_evidence.verdict = 'resolved'
     returning 1`,
    [caseId, JSON.stringify(distinct), authorOf(change.actor)],
  );
  if (added.length > 0) {
    await sql(change.manager, 'update compliance_case set revision = revision + 1 where id = $1', [caseId]);
  }
  return added.length;
}

/** Opens the matter's case, or adds to the open one, which then needs this review. */
export async function raiseCase(
  change: Change,
  matter: Matter,
  review: Review,
  findings: Finding[],
): Promise<RaisedCase> {
  const { kind, ref, applicationId = null } = matter;
  const [row] = await sql<RaisedCase>(
    change.manager,
    `insert into compliance_case (issuer_id, kind, ref, application_id, matter, review) values ($1, $2, $3, $4, $5, $6)
     on conflict (issuer_id, matter) where decision is null do update set review = $6
     returning id, revision = 0 as opened`,
    [change.issuerId, kind, ref, applicationId, matterKey(matter), review],
  );
  const raised = row as RaisedCase;
  if ((await addFindings(change, raised.id, findings)) > 0) {
    change.audit(raised.opened ? 'case.opened' : 'case.updated', `case:${raised.id}`, {
      kind,
      review,
      ref,
      applicationId,
    });
  }
  return raised;
}

/** Marks findings of the matter's open case as no longer in doubt. */
export async function resolveFindings(change: Change, matter: Matter, keys: string[]): Promise<void> {
  const [changed] = await sql<{ id: string }>(
    change.manager,
    `with resolved as (
       update case_evidence set verdict = 'resolved' where key = any($3) and verdict is null
         and case_id = (select id from compliance_case where issuer_id = $1 and matter = $2 and decision is null)
       returning case_id)
     update compliance_case set revision = revision + 1 where id in (table resolved) returning id`,
    [change.issuerId, matterKey(matter), keys],
  );
  const { kind, ref, applicationId } = matter;
  if (changed) change.audit('case.updated', `case:${changed.id}`, { kind, ref, applicationId });
}

export async function closeCase(
  change: Change,
  id: string,
  { decision, reason }: Pick<CaseSummary, 'decision' | 'reason'>,
): Promise<void> {
  await sql(
    change.manager,
    'update compliance_case set decision = $2, reason = $3, decided_by = $4, decided_at = now() where id = $1',
    [id, decision, reason, authorOf(change.actor)],
  );
}

/** Closes the matter's open case, if it has one, with no verdict on its evidence. */
export async function supersedeCase(change: Change, matter: Matter, reason: string): Promise<void> {
  const [open] = await sql<{ id: string }>(
    change.manager,
    'select id from compliance_case where issuer_id = $1 and matter = $2 and decision is null',
    [change.issuerId, matterKey(matter)],
  );
  if (!open) return;
  await closeCase(change, open.id, { decision: SUPERSEDED, reason });
  change.audit('case.superseded', `case:${open.id}`, { kind: matter.kind, ref: matter.ref, reason });
}

/** What the matter's cases have held, and how each ended. Oldest first. */
export function readMatter(
  manager: EntityManager,
  issuerId: string,
  matter: Matter,
): Promise<(Pick<CaseSummary, 'id' | 'decision'> & { keys: string[] })[]> {
  return sql(
    manager,
    `select id, decision,
       array(select key from case_evidence where case_id = compliance_case.id and verdict is distinct from 'resolved') as keys
     from compliance_case where issuer_id = $1 and matter = $2 order by position`,
    [issuerId, matterKey(matter)],
  );
}

/** The latest verdict on each name hit of an investor or applicant, by its key. */
export async function readVerdicts(
  manager: EntityManager,
  issuerId: string,
  ref: string,
): Promise<Map<string, Verdict>> {
  const rows = await sql<{ key: string; verdict: Verdict }>(
    manager,
    `select key, verdict from compliance_case join case_evidence evidence on case_id = compliance_case.id
     where issuer_id = $1 and ref = $2 and evidence.kind = 'name-hit' and verdict is not null
     order by decided_at`,
    [issuerId, ref],
  );
  return new Map(rows.map(({ key, verdict }) => [key, verdict]));
}
