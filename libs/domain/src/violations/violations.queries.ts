import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { type Page, type PageRequest, readPage } from '../common';
import { inSnapshot, sql } from '../database';
import { findToken } from '../tokens';
import { REFUSAL_JSON, refusalView, type RefusedTransferView, type StoredRefusal } from './refused-transfers';
import { ViolationScanner } from './scanner';
import { type Violation, violationView, type ViolationView } from './violation';

type Row = Violation & { refusal: StoredRefusal | null };

const KEY = { shape: /^[gitw][^\0]+$/u, of: ({ key }: Row): string => key };

const refSql = (wallet: string): string => `(select ref from wallet join investor on investor.id = wallet.investor_id
  where wallet.issuer_id = (select issuer_id from token where id = $1) and wallet.address = ${wallet})`;
const HAS_CODE = `($2::text is null or reasons @> jsonb_build_array(jsonb_build_object('code', $2::text)))`;
const MATCHING = `(
  select key, balance, reasons, null::jsonb as refusal from violation
  where token_id = $1 and ${HAS_CODE} and ($3::text is null or key = 'i' || $3)
  union all
  select key, null, reasons, ${REFUSAL_JSON} || jsonb_build_object('fromRef', ${refSql('sender')}, 'toRef', ${refSql('receiver')})
  from refused_transfer refused
  where token_id = $1 and ${HAS_CODE} and ($3::text is null or $3 in (${refSql('sender')}, ${refSql('receiver')}))) found
  where ($4::text is null or strpos($4, left(key, 1)) > 0)`;

/** The letters that the keys of each kind begin with. */
export const VIOLATION_KINDS = { group: 'g', holder: 'iw', transfer: 't' } as const;

export interface ViolationFilter {
  kind?: keyof typeof VIOLATION_KINDS;
  code?: string;
  ref?: string;
}

export interface ViolationPage extends Page<ViolationView | RefusedTransferView> {
  total: number;
}

@Injectable()
export class ViolationQueries {
  constructor(
    private readonly dataSource: DataSource,
    private readonly scanner: ViolationScanner,
  ) {}

  /** Groups first, then investors by ref, refused transfers, and wallets of nobody. Only a first page waits for a scan. */
  async list(issuerId: string, symbol: string, request: PageRequest & ViolationFilter): Promise<ViolationPage> {
    const token = await findToken(this.dataSource.manager, issuerId, symbol);
    if (request.cursor === undefined) await this.scanner.catchUp(token);
    const filter = [
      token.id,
      request.code ?? null,
      request.ref ?? null,
      request.kind ? VIOLATION_KINDS[request.kind] : null,
    ];
    return inSnapshot(this.dataSource, async (manager) => {
      const { items, nextCursor } = await readPage<Row>(request, KEY, (after, count) =>
        sql(manager, `select * from ${MATCHING} and key > $5 order by key limit $6`, [...filter, after ?? '', count]),
      );
      const [counted] = await sql<{ total: number }>(
        manager,
        `select count(*)::integer as total from ${MATCHING}`,
        filter,
      );
      return {
        items: items.map((item) =>
          item.refusal ? refusalView(item.refusal, token.decimals) : violationView(item, token.decimals),
        ),
        nextCursor,
        total: counted?.total ?? 0,
      };
    });
  }
}
