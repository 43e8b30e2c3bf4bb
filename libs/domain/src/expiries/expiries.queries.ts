import { Inject, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { type Page, type PageRequest, readPage } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import { expiriesSql, EXPIRY_COLUMNS, type ExpiryRow, expiryView, type ExpiryView, issuerNowSql } from './expiry';

const DAYS_WITHOUT_WARNINGS = 30;

const KEY = {
  shape: /^\d{1,12} \d{1,18} [^\0]+$/u,
  of: ({ seconds, claimId, ref }: ExpiryRow): string => `${seconds} ${claimId} ${ref}`,
};

export interface ExpiryFilter {
  days?: number;
  kind?: ExpiryView['kind'];
}

@Injectable()
export class ExpiryQueries {
  constructor(
    private readonly dataSource: DataSource,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  /** Soonest first. */
  async list(issuerId: string, request: PageRequest & ExpiryFilter): Promise<Page<ExpiryView>> {
    const { days = this.settings.expiryWarningDays || DAYS_WITHOUT_WARNINGS, kind = null } = request;
    const now = issuerNowSql('$1');
    const { items, nextCursor } = await readPage<ExpiryRow>(request, KEY, (after, count) => {
      const [seconds, claimId, ...ref] = (after ?? '0 0 ').split(' ');
      return sql(
        this.dataSource.manager,
        `select ${EXPIRY_COLUMNS} from (
           select * from ${expiriesSql('$1', now, `${now} + $2 * interval '24 hours'`)}
           where ($3::text is null or (claim_id = 0) = ($3 = 'kyc'))
             and (expires_at, ref, claim_id) > (to_timestamp($4), $5, $6)
           order by expires_at, ref, claim_id limit $7) expiry
         order by expires_at, ref, claim_id`,
        [issuerId, days, kind, seconds, ref.join(' '), claimId, count],
      );
    });
    return { items: items.map(expiryView), nextCursor };
  }
}
