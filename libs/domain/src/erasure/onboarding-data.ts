import type { EntityManager } from 'typeorm';
import { sql } from '../database';

/** It does not say which of the two, since roles that may not read cases can ask. */
export const UNDER_REVIEW = { code: 'under-review', message: 'An application or a review is still open.' } as const;

export async function isUnderReview(manager: EntityManager, issuerId: string, ref: string): Promise<boolean> {
  const open = await sql(
    manager,
    `select from application where issuer_id = $1 and ref = $2 and status in ('pending', 'in-review')
     union all
     select from compliance_case where issuer_id = $1 and ref = $2 and decision is null`,
    [issuerId, ref],
  );
  return open.length > 0;
}

/**
 * Deletes the applications, beneficial owners and cases of a reference. A record of suspicious activity stays until its
 * own time, in silence: as an obstacle it would give itself away.
 */
export async function eraseOnboarding(manager: EntityManager, issuerId: string, ref: string): Promise<void> {
  await sql(
    manager,
    `with applications as (delete from application where issuer_id = $1 and ref = $2),
     cases as (delete from compliance_case where issuer_id = $1 and ref = $2),
     parties as (
       delete from investor_parties where investor_id = (select id from investor where issuer_id = $1 and ref = $2))
     update suspicious_activity set subject_erased = true where issuer_id = $1 and ref = $2`,
    [issuerId, ref],
  );
}

/** Ends the erasures that had to leave a record of suspicious activity behind. */
export async function deleteLapsedSuspicions(manager: EntityManager): Promise<void> {
  await sql(manager, 'delete from suspicious_activity where subject_erased and retained_until <= now()');
}
