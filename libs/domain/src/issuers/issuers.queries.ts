import { Injectable } from '@nestjs/common';
import { isUUID } from 'class-validator';
import { DataSource, type EntityManager } from 'typeorm';
import { notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';

export const ISSUER_STATUSES = ['active', 'suspended'] as const;

export interface IssuerView {
  id: string;
  name: string;
  status: (typeof ISSUER_STATUSES)[number];
  tokens: number;
  createdAt: Date;
  suspendedAt: Date | null;
}

const STATUS = `case when suspended_at is null then 'active' else 'suspended' end`;
const COLUMNS = `id, name, ${STATUS} as status, (select count(*)::integer from token where issuer_id = issuer.id) as tokens,
  created_at as "createdAt", suspended_at as "suspendedAt"`;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/;

export async function findIssuer(manager: EntityManager, id: string): Promise<IssuerView> {
  const [issuer] = await sql<IssuerView>(manager, `select ${COLUMNS} from issuer where id = $1`, [
    isUUID(id) ? id : null,
  ]);
  if (!issuer) throw notFound('issuer', id);
  return issuer;
}

@Injectable()
export class IssuerQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(id: string): Promise<IssuerView> {
    return findIssuer(this.dataSource.manager, id);
  }

  /** Oldest first. */
  list(request: PageRequest & { status?: IssuerView['status'] }): Promise<Page<IssuerView>> {
    return readPage<IssuerView>(request, { shape: UUID, of: ({ id }) => id }, (after, count) =>
      sql(
        this.dataSource.manager,
        `select ${COLUMNS} from issuer
         where ($1::uuid is null or (created_at, id) > (select created_at, id from issuer where id = $1))
           and ($2::text is null or ${STATUS} = $2)
         order by created_at, id limit $3`,
        [after, request.status, count],
      ),
    );
  }
}
