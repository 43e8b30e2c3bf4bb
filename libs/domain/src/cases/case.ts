import { isUUID } from 'class-validator';
import type { EntityManager } from 'typeorm';
import { type Actor, conflict, notFound } from '../common';
import { sql } from '../database';
import { type Evidence, isSanctionsHit } from './evidence';

export const CASE_KINDS = [
  'application',
  'periodic-review',
  'name-hit',
  'listed-wallet',
  'delisting',
  'identity',
] as const;
export type CaseKind = (typeof CASE_KINDS)[number];

export const CASE_STATUSES = ['open', 'closed'] as const;
export type CaseStatus = (typeof CASE_STATUSES)[number];

export const REVIEWS = ['enhanced', 'senior'] as const;
export type Review = (typeof REVIEWS)[number];

export const DECISIONS = ['approve', 'reject', 'clear', 'confirm', 'acknowledge'] as const;
export type Decision = (typeof DECISIONS)[number];
/** The end of a case that has nothing left to decide. */
export const SUPERSEDED = 'superseded';

export interface Author {
  id: string;
  name: string;
}

export interface CaseSummary {
  id: string;
  kind: CaseKind;
  status: CaseStatus;
  review: Review;
  ref: string | null;
  applicationId: string | null;
  /** Whether the investor is blocked now, for whatever cause. */
  blocked: boolean;
  /** Goes up whenever the evidence changes. */
  revision: number;
  openedAt: Date;
  decision: Decision | typeof SUPERSEDED | null;
  reason: string | null;
  decidedBy: Author | null;
  decidedAt: Date | null;
}

export interface Note {
  id: string;
  note: string;
  addedBy: Author;
  addedAt: Date;
}

export interface CaseView extends CaseSummary {
  /** Those that can be taken now. */
  decisions: Decision[];
  evidence: Evidence[];
  notes: Note[];
}

export const CASE_COLUMNS = `id, kind, case when decision is null then 'open' else 'closed' end as status, review, ref,
  application_id as "applicationId", revision, opened_at as "openedAt", decision, reason, decided_by as "decidedBy",
  decided_at as "decidedAt",
  exists (select from investor where issuer_id = compliance_case.issuer_id and ref = compliance_case.ref and blocked)
    as blocked`;

export function authorOf({ id, name }: Actor): string {
  return JSON.stringify({ id, name });
}

function decisionsFor({ kind, status }: CaseSummary, evidence: Evidence[]): Decision[] {
  if (status === 'closed') return [];
  const hits = evidence.filter((item) => item.kind === 'name-hit');
  const isSanctions = hits.some(isSanctionsHit);
  if (kind === 'name-hit') return isSanctions ? ['clear', 'confirm'] : ['approve', 'reject', 'clear'];
  if (kind === 'identity') return ['acknowledge', 'reject'];
  if (kind !== 'application' && kind !== 'periodic-review') return ['acknowledge'];
  const decisions: Decision[] = ['approve', 'reject'];
  if (hits.length > 0) decisions.push('clear');
  if (isSanctions) decisions.push('confirm');
  return decisions;
}

export async function findCase(manager: EntityManager, issuerId: string, id: string): Promise<CaseView> {
  const [summary] = await sql<CaseSummary>(
    manager,
    `select ${CASE_COLUMNS} from compliance_case where issuer_id = $1 and id = $2`,
    [issuerId, isUUID(id) ? id : null],
  );
  if (!summary) throw notFound('case', id);
  const added = 'added_by as "addedBy", added_at as "addedAt"';
  const evidence = await sql<Evidence>(
    manager,
    `select id, kind, summary, details, verdict, ${added} from case_evidence where case_id = $1 order by id`,
    [id],
  );
  const notes = await sql<Note>(manager, `select id, note, ${added} from case_note where case_id = $1 order by id`, [
    id,
  ]);
  return { ...summary, decisions: decisionsFor(summary, evidence), evidence, notes };
}

export async function findOpenCase(manager: EntityManager, issuerId: string, id: string): Promise<CaseView> {
  const found = await findCase(manager, issuerId, id);
  if (found.status === 'closed') throw conflict('case-closed', `The case was closed as "${found.decision}".`);
  return found;
}
