import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { KEY_SHAPES, notFound, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';

export interface AllowlistView {
  name: string;
  description: string | null;
  size: number;
}

export interface EntryView {
  ref: string;
  reasonCode: string;
  addedAt: Date;
}

const LISTS = `select name, description,
    (select count(*)::integer from allowlist_entry where issuer_id = $1 and list = name) as size
  from allowlist where issuer_id = $1`;

export async function readAllowlist(manager: EntityManager, issuerId: string, name: string): Promise<AllowlistView> {
  const [list] = await sql<AllowlistView>(manager, `${LISTS} and name = $2`, [issuerId, name]);
  if (!list) throw notFound('allowlist', name);
  return list;
}

@Injectable()
export class AllowlistQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, name: string): Promise<AllowlistView> {
    return readAllowlist(this.dataSource.manager, issuerId, name);
  }

  list(issuerId: string, request: PageRequest): Promise<Page<AllowlistView>> {
    return readPage<AllowlistView>(request, { shape: KEY_SHAPES.text, of: ({ name }) => name }, (after, count) =>
      sql(this.dataSource.manager, `${LISTS} and name > $2 order by name limit $3`, [issuerId, after ?? '', count]),
    );
  }

  async entries(issuerId: string, name: string, request: PageRequest): Promise<Page<EntryView>> {
    await this.get(issuerId, name);
    return readPage<EntryView>(request, { shape: KEY_SHAPES.text, of: ({ ref }) => ref }, (after, count) =>
      sql(
        this.dataSource.manager,
        `select ref, reason_code as "reasonCode", added_at as "addedAt" from allowlist_entry
         where issuer_id = $1 and list = $2 and ref > $3 order by ref limit $4`,
        [issuerId, name, after ?? '', count],
      ),
    );
  }
}
