import { type Matter, raiseCase, readMatter } from '../cases';
import type { Change } from '../changes';
import { tagOf } from '../common';
import { readInvestors } from '../investors';
import type { Application } from './application';
import { endApplication, IDENTITY_REJECTED, turnDown } from './endings';
import { discrepancies, type Identity, identityStatus } from './identity';
import { isReviewDue } from './schedule';

const IDENTITY_EXPIRED = { code: 'identity-expired', message: 'The vendor asks for documents again.' };
const KYC_WITHDRAWN = { code: 'kyc-withdrawn', message: "The investor's KYC was taken away." };

async function raiseIdentityCase(change: Change, application: Application, summary: string): Promise<void> {
  const { id, ref, identity } = application;
  const matter: Matter = { kind: 'identity', ref, about: [id], applicationId: id };
  const { vendor, verification, recorded } = identity;
  const key = tagOf([summary, (await readMatter(change.manager, change.issuerId, matter)).length]);
  const details = { code: 'identity', vendor, verification, recorded };
  await raiseCase(change, matter, 'enhanced', [{ key, kind: 'risk', summary, details }]);
}

/** What the vendor says now and did not say before, short of a rejection. */
function newDoubt({ applicant, identity: { verification } }: Application, before: Identity): string | undefined {
  const known = discrepancies(applicant, before.verification?.person);
  const [fact] = discrepancies(applicant, verification?.person).filter((each) => !known.includes(each));
  if (fact) return `The vendor's documents now show ${fact}.`;
  const hasLapsed = before.verification?.status === 'approved' && verification?.status !== 'approved';
  return hasLapsed ? `The vendor no longer approves the identity: ${verification?.native}` : undefined;
}

/**
 * Acts on what became of an admitted investor's identity, and tells whether the admission stands. One that is revoked
 * is never read again, so no later approval brings it back.
 */
export async function followUp(change: Change, application: Application, before: Identity): Promise<boolean> {
  const { ref, identity } = application;
  const status = identityStatus(identity);
  if (status === 'rejected' || status === 'retry') {
    const refusal = status === 'rejected' ? IDENTITY_REJECTED : IDENTITY_EXPIRED;
    await turnDown(change, application, refusal);
    await raiseIdentityCase(change, application, `${refusal.message} The investor's KYC was withdrawn.`);
    return false;
  }
  const summary = newDoubt(application, before);
  if (summary) await raiseIdentityCase(change, application, summary);

  // A renewal must not give back what the issuer took away.
  const investor = (await readInvestors(change.manager, change.issuerId, [ref])).get(ref);
  if (!isReviewDue(application) || (investor?.kycLevel ?? 0) > 0) return true;
  await endApplication(change, application, 'revoked', { refusal: KYC_WITHDRAWN });
  return false;
}
