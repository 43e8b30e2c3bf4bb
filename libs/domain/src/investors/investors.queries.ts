import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { KEY_SHAPES, type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { INVESTOR_COLUMNS, investorView, type InvestorView, readInvestorView, type StoredInvestor } from './investor';

/** The filters of the list, each as a condition on its value. */
const CONDITIONS = {
  search: (value) =>
    `(strpos(lower(ref collate "default"), lower(${value})) > 0 or strpos(lower(name), lower(${value})) > 0)`,
  wallet: (value) => `id = (select investor_id from wallet where issuer_id = $1 and address = ${value})`,
  type: (value) => `type = ${value}`,
  country: (value) => `country = ${value}`,
  kycLevel: (value) => `kyc_level = ${value}`,
  kycExpiresBefore: (value) => `kyc_level > 0 and kyc_expires_at < to_timestamp(${value})`,
  accredited: (value) => `accredited = ${value}`,
  blocked: (value) => `blocked = ${value}`,
  list: (value) => `${value} = any(lists)`,
} satisfies Record<string, (placeholder: string) => string>;

type FilterName = keyof typeof CONDITIONS;
export type InvestorFilter = Partial<Record<FilterName, string | number | boolean>>;

@Injectable()
export class InvestorQueries {
  constructor(private readonly dataSource: DataSource) {}

  get(issuerId: string, ref: string): Promise<InvestorView> {
    return readInvestorView(this.dataSource.manager, issuerId, ref);
  }

  /** In the order of the references' bytes. */
  list(issuerId: string, request: PageRequest & InvestorFilter): Promise<Page<InvestorView>> {
    const filters = (Object.keys(CONDITIONS) as FilterName[]).filter((name) => request[name] !== undefined);
    const conditions = filters.map((name, index) => `and ${CONDITIONS[name](`$${index + 4}`)}`).join(' ');
    return readPage<InvestorView>(request, { shape: KEY_SHAPES.text, of: ({ ref }) => ref }, async (after, count) => {
      const rows = await sql<StoredInvestor>(
        this.dataSource.manager,
        `select ${INVESTOR_COLUMNS} from investor where issuer_id = $1 and ref > $2 ${conditions} order by ref limit $3`,
        [issuerId, after ?? '', count, ...filters.map((name) => request[name])],
      );
      return rows.map(investorView);
    });
  }
}
