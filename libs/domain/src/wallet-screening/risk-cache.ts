import type { Risk } from '@gatehouse/providers';
import type { EntityManager } from 'typeorm';
import { sql } from '../database';

export interface KeptRisk {
  subject: string;
  risk: Risk;
  checkedAt: Date;
  isFresh: boolean;
}

/** By subject, what an account answered last. */
export async function readRisks(
  manager: EntityManager,
  accountId: string,
  subjects: string[],
  seconds: number,
): Promise<Map<string, KeptRisk>> {
  const rows = await sql<KeptRisk>(
    manager,
    `select subject, risk, checked_at as "checkedAt", checked_at > now() - make_interval(secs => $3) and $3 > 0 as "isFresh"
     from vendor_risk where account_id = $1 and subject = any($2)`,
    [accountId, subjects, seconds],
  );
  return new Map(rows.map((row) => [row.subject, row]));
}

/**
 * Stores answers under the time that they were asked for, so that a slow one does not replace a newer. Expired ones
 * go, except that a sanction is remembered for the day that the vendor is down.
 */
export async function keepRisks(
  manager: EntityManager,
  accountId: string,
  answers: { subject: string; risk: Risk }[],
  { askedAt, seconds }: { askedAt: Date; seconds: number },
): Promise<void> {
  if (answers.length === 0) return;
  // The account may have been removed meanwhile.
  await sql(
    manager,
    `insert into vendor_risk as kept (account_id, subject, risk, checked_at)
     select account.id, subject, risk, $3
     from (select id from vendor_account where id = $1 for key share) account,
       jsonb_to_recordset($2) answer (subject text, risk jsonb)
     order by subject
     on conflict (account_id, subject) do update set risk = excluded.risk, checked_at = excluded.checked_at
       where kept.checked_at <= excluded.checked_at`,
    [accountId, JSON.stringify(answers), askedAt],
  );
  await sql(
    manager,
    `delete from vendor_risk where (account_id, subject) in (
       select account_id, subject from vendor_risk
       where account_id = $1 and not sanctioned and checked_at < now() - make_interval(secs => $2)
       for update skip locked)`,
    [accountId, seconds],
  );
}
