import { Injectable } from '@nestjs/common';
import { isUUID } from 'class-validator';
import { DataSource } from 'typeorm';
import { notFound, type Page, type PageRequest } from '../common';
import { inSnapshot, readNewestFirst, sql } from '../database';
import { type Author, CASE_COLUMNS, type CaseSummary, type CaseView, findCase } from './case';
import type { Ground } from './sanction';

export type CaseFilter = PageRequest & Partial<Pick<CaseSummary, 'status' | 'kind' | 'review' | 'ref'>>;

export interface SuspiciousActivityView {
  id: string;
  caseId: string;
  ref: string | null;
  ground: Ground;
  subject: object;
  holdings: object[];
  evidence: object[];
  reason: string | null;
  recordedBy: Author;
  recordedAt: Date;
  retainedUntil: Date;
}

const RECORD_COLUMNS = `id, case_id as "caseId", ref, ground, subject, holdings, evidence, reason,
  recorded_by as "recordedBy", recorded_at as "recordedAt", retained_until as "retainedUntil"`;

@Injectable()
export class CaseQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, id: string): Promise<CaseView> {
    return inSnapshot(this.dataSource, (manager) => findCase(manager, issuerId, id));
  }

  list(issuerId: string, { status, kind, review, ref, ...page }: CaseFilter): Promise<Page<CaseSummary>> {
    return readNewestFirst(
      this.dataSource.manager,
      page,
      `${CASE_COLUMNS} from compliance_case
       where issuer_id = $1 and ($2::text is null or (decision is null) = ($2 = 'open'))
         and ($3::text is null or kind = $3) and ($4::text is null or review = $4) and ($5::text is null or ref = $5)`,
      [issuerId, status, kind, review, ref],
    );
  }

  suspiciousActivity(issuerId: string, page: PageRequest): Promise<Page<SuspiciousActivityView>> {
    const selection = `${RECORD_COLUMNS} from suspicious_activity where issuer_id = $1`;
    return readNewestFirst(this.dataSource.manager, page, selection, [issuerId]);
  }

  async suspicion(issuerId: string, id: string): Promise<SuspiciousActivityView> {
    const [record] = await sql<SuspiciousActivityView>(
      this.dataSource.manager,
      `select ${RECORD_COLUMNS} from suspicious_activity where issuer_id = $1 and id = $2`,
      [issuerId, isUUID(id) ? id : null],
    );
    if (!record) throw notFound('record', id);
    return record;
  }
}
