import { Injectable } from '@nestjs/common';
import { isUUID } from 'class-validator';
import { DataSource } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import type { AuditContext, AuditRecord } from './audit-log';
import { PARTS } from './entry-hash';

export interface AuditEntryView extends AuditRecord, Pick<AuditContext, 'actor' | 'operationId'> {
  id: string;
  sequence: number;
  at: Date;
  /** The parts that an erasure has taken. */
  erased: string[];
  hash: string;
}

export interface AuditFilter {
  /** One action, or with a closing `*` all that start so. */
  action?: string;
  operation?: string;
  subject?: string;
  actor?: string;
  /** Unix seconds: `since` is included, and `until` is not. */
  since?: number;
  until?: number;
}

@Injectable()
export class AuditQueries {
  constructor(private readonly dataSource: DataSource) {}

  /** Newest first. */
  list(issuerId: string, request: PageRequest & AuditFilter): Promise<Page<AuditEntryView>> {
    const { action = null, subject = null, actor = null, since = null, until = null, operation = null } = request;
    const operations = operation === null ? null : [operation].filter((id) => isUUID(id, 'loose'));
    return readPage<AuditEntryView>(request, { shape: KEY_SHAPES.integer, of: ({ id }) => id }, (after, count) =>
      sql(
        this.dataSource.manager,
        `select id, sequence::float8, at, json_build_object('id', actor_id, 'name', actor_name) as actor, action, subject, details,
           operation_id as "operationId", encode(hash, 'hex') as hash,
           array(select part from unnest($10::text[]) as part where erased ? part) as erased
         from audit_entry
         where issuer_id = $1 and ($2::bigint is null or id < $2)
           and ($4::text is null or action = $4 or right($4, 1) = '*' and starts_with(action, left($4, -1)))
           and ($5::text is null or subject = $5)
           and ($6::text is null or actor_id = $6) and ($9::uuid[] is null or operation_id = any($9))
           and ($7::float8 is null or at >= to_timestamp($7)) and ($8::float8 is null or at < to_timestamp($8))
         order by id desc limit $3`,
        [issuerId, after, count, action, subject, actor, since, until, operations, PARTS],
      ),
    );
  }
}
