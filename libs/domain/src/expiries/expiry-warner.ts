import { Inject, Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { type Change, Changes } from '../changes';
import { workerActor } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';
import { expiriesSql, EXPIRY_COLUMNS, type ExpiryRow, expiryView, issuerNowSql } from './expiry';

/** The issuer's own writes wait while a batch is written, so it is kept short. */
const WARNINGS_AT_ONCE = 5000;

/** $1 is the lead time in days. */
function unwarnedSql(issuerId: string): string {
  const now = issuerNowSql(issuerId);
  return `${expiriesSql(issuerId, now, `${now} + $1 * interval '24 hours'`)}
    where not exists (select from expiry_warning warned where warned.investor_id = expiry.investor_id
      and warned.claim_id = expiry.claim_id and warned.expires_at = expiry.expires_at)`;
}

/** Warns once of each expiry that comes within the lead time. One that is moved is a new expiry. */
@Injectable()
export class ExpiryWarner {
  constructor(
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  async warnAll(stopping: AbortSignal): Promise<void> {
    const { manager } = this.dataSource;
    await sql(manager, 'delete from expiry_warning where expires_at < now()');
    const issuers = await sql<{ id: string }>(
      manager,
      `select id from issuer where exists (select from ${unwarnedSql('issuer.id')})`,
      [this.settings.expiryWarningDays],
    );
    for (const { id } of issuers) {
      for (let more = true; more && !stopping.aborted;) {
        ({ more } = await this.changes.run(workerActor(id), (change) => this.warn(change)));
      }
    }
  }

  /** The issuer's lock keeps two workers from warning of the same. */
  private async warn(change: Change): Promise<{ more: boolean }> {
    const due = await sql<ExpiryRow>(
      change.manager,
      `with due as (select * from ${unwarnedSql('$2')} order by expires_at, ref, claim_id limit $3),
         noted as (insert into expiry_warning select investor_id, claim_id, expires_at from due)
       select ${EXPIRY_COLUMNS} from due expiry`,
      [this.settings.expiryWarningDays, change.issuerId, WARNINGS_AT_ONCE],
    );
    for (const { kind, ref, ...details } of due.map(expiryView))
      change.audit(`${kind}.expiring`, `investor:${ref}`, details);
    return { more: due.length === WARNINGS_AT_ONCE };
  }
}
