import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { type Page, type PageRequest, readPage } from '../common';
import { inSnapshot, sql } from '../database';
import { findToken } from '../tokens';
import { ViolationScanner } from './scanner';
import { type Violation, violationView, type ViolationView } from './violation';

const KEY = { shape: /^[giw][^\0]+$/u, of: ({ key }: Violation): string => key };
const MATCHING = `violation where token_id = $1
  and ($2::text is null or reasons @> jsonb_build_array(jsonb_build_object('code', $2::text)))
  and ($3::text is null or key = 'i' || $3)`;

export interface ViolationFilter {
  code?: string;
  ref?: string;
}

export interface ViolationPage extends Page<ViolationView> {
  total: number;
}

@Injectable()
export class ViolationQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly scanner: ViolationScanner,
  ) {}

  /** Groups first, then investors by ref, then wallets of nobody. Only a first page waits for a scan. */
  async list(issuerId: string, symbol: string, request: PageRequest & ViolationFilter): Promise<ViolationPage> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    if (request.cursor === undefined) await this.scanner.catchUp(token);
    const filter = [token.id, request.code ?? null, request.ref ?? null];
    return inSnapshot(this.dataSource, async (manager) => {
      const { items, nextCursor } = await readPage<Violation>(request, KEY, (after, count) =>
        sql(manager, `select key, balance, reasons from ${MATCHING} and key > $4 order by key limit $5`, [
          ...filter,
          after ?? '',
          count,
        ]),
      );
      const [counted] = await sql<{ total: number }>(
        manager,
        `select count(*)::integer as total from ${MATCHING}`,
        filter,
      );
      return {
        items: items.map((item) => violationView(item, token.decimals)),
        nextCursor,
        total: counted?.total ?? 0,
      };
    });
  }
}
