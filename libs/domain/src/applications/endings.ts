import { findCase, isSanctionsHit, readMatter, supersedeCase, withdrawKyc } from '../cases';
import type { Change } from '../changes';
import { sql } from '../database';
import { type Application, type ApplicationStatus, isOpen, type Refusal, reviewMatter } from './application';

export const DECLINED: Refusal = { code: 'declined', message: 'The application was declined.' };
export const IDENTITY_REJECTED: Refusal = { code: 'identity-rejected', message: 'The identity was not verified.' };

type Ending = Exclude<ApplicationStatus, 'pending' | 'in-review' | 'admitted'>;

/** A possible sanctions match stays for a reviewer, or withdrawing would be a way to leave no record. */
async function dropReview(change: Change, application: Application, status: Ending): Promise<void> {
  const { manager, issuerId } = change;
  const matter = reviewMatter(application);
  const open = (await readMatter(manager, issuerId, matter)).find(({ decision }) => decision === null);
  if (!open || (await findCase(manager, issuerId, open.id)).evidence.some(isSanctionsHit)) return;
  await supersedeCase(change, matter, `The application is ${status}.`);
}

export async function endApplication(
  change: Change,
  application: Application,
  status: Ending,
  { refusal, reason }: { refusal?: Refusal; reason?: string } = {},
): Promise<void> {
  const { id, ref } = application;
  await sql(
    change.manager,
    `update application set status = $2, refusal = $3, waiting_for = '{}', due_at = null, review_due_at = null,
       turn = turn + 1, updated_at = now() where id = $1`,
    [id, status, refusal && JSON.stringify(refusal)],
  );
  change.audit(`application.${status}`, `application:${id}`, { ref, code: refusal?.code, reason });
  await dropReview(change, application, status);
}

/** Refuses an applicant, or takes back the KYC of one who was admitted. */
export async function turnDown(change: Change, application: Application, refusal: Refusal): Promise<void> {
  if (isOpen(application)) return endApplication(change, application, 'refused', { refusal });
  await endApplication(change, application, 'revoked', { refusal });
  await withdrawKyc(change, application.ref);
}
