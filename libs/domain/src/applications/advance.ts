import { isDeepStrictEqual } from 'node:util';
import {
  blockIfInvestor,
  closeCase,
  raiseCase,
  readMatter,
  recordListedWallet,
  recordSuspicion,
  resolveFindings,
  supersedeCase,
} from '../cases';
import type { Change } from '../changes';
import { sql } from '../database';
import { blockedOnChain } from '../wallets';
import { admit } from './admit';
import { type Application, type Assessment, type Need, reviewMatter, type Screening } from './application';
import { assess, hitOf, type Judgement } from './assess';
import type { Dossier } from './dossier';
import { DECLINED, endApplication, IDENTITY_REJECTED, turnDown } from './endings';
import { identityStatus } from './identity';
import { isAbandoned } from './schedule';

const REF_TAKEN = {
  code: 'ref-taken',
  message: 'An investor was given this reference while the application was open.',
};

/** `unscreened` changed nothing that matters, and asks for a screening made just now. */
export type Progress = 'ended' | 'waiting' | 'unscreened';

/** The tier goes into `reason`, which webhooks leave out. */
async function storeAssessment(change: Change, application: Application, assessment: Assessment): Promise<void> {
  const { id, ref, assessment: last } = application;
  await sql(change.manager, 'update application set assessment = $2 where id = $1', [id, JSON.stringify(assessment)]);
  const gist = ({ round, tier, reasons, screening: { lists } }: Assessment): object => ({
    round,
    reason: `The tier is ${[tier, ...new Set(reasons.map(({ code }) => code))].join(', ')}.`,
    lists,
  });
  if (last && isDeepStrictEqual(gist(last), gist(assessment))) return;
  change.audit('application.screened', `application:${id}`, { ref, ...gist(assessment) });
}

async function recordListedWallets(change: Change, application: Application, { found }: Assessment): Promise<void> {
  const { id: applicationId, ref } = application;
  const listed = found.filter(({ kind }) => kind === 'listed-wallet');
  for (const wallet of new Set(listed.map(({ details }) => String(details.wallet)))) {
    const hits = listed.filter(({ details }) => details.wallet === wallet).map(hitOf);
    await recordListedWallet(change, wallet, hits, { ref, applicationId });
  }
}

/** Of a match that was confirmed in an earlier case, this attempt leaves a record of its own. */
async function refuseAsBlocked(
  change: Change,
  application: Application,
  { found, reasons }: Assessment,
): Promise<void> {
  const { id: applicationId, ref } = application;
  if (reasons.some(({ code }) => code === 'confirmed-match')) {
    const { id } = await raiseCase(change, reviewMatter(application), 'senior', found);
    const ruling = { decision: 'confirm', reason: 'A reviewer has confirmed this match before.' } as const;
    await closeCase(change, id, ruling);
    change.audit('case.decided', `case:${id}`, { kind: reviewMatter(application).kind, ref, applicationId, ...ruling });
    await blockIfInvestor(change, ref, id);
    await recordSuspicion(change, id, 'confirmed-match');
  }
  await turnDown(change, application, DECLINED);
}

/** Makes the open case say what is outstanding, and closes it if nothing is. */
async function mirrorInCase(change: Change, application: Application, judgement: Judgement): Promise<void> {
  const { assessment, outstanding, resolved } = judgement;
  const matter = reviewMatter(application);
  if (resolved.length > 0) await resolveFindings(change, matter, resolved);
  if (outstanding.length === 0) return supersedeCase(change, matter, 'A later screening left nothing to review.');
  await raiseCase(change, matter, assessment.tier === 'high' ? 'senior' : 'enhanced', outstanding);
}

/** An approval, however late and whoever gave it, admits nobody who is blocked or brings a blocked wallet. */
async function isBlocked({ manager, issuerId }: Change, { application, investor }: Dossier): Promise<boolean> {
  if (investor?.blocked) return true;
  if (application.round > 0) return false;
  const { wallets } = application.applicant;
  const blocked = await sql(manager, 'select from wallet where issuer_id = $1 and address = any($2) and blocked', [
    issuerId,
    wallets,
  ]);
  return blocked.length > 0 || (await blockedOnChain(manager, issuerId, wallets)).length > 0;
}

function lacksProof({ application: { applicant, proofs, round }, investor, settings }: Dossier): boolean {
  if (round > 0 || !(settings.requireWalletProof || applicant.requireWalletProof)) return false;
  const isLinked = (wallet: string): boolean => investor?.wallets.some(({ address }) => address === wallet) ?? false;
  return applicant.wallets.some((wallet) => !proofs[wallet]?.provenAt && !isLinked(wallet));
}

async function needsOf(change: Change, dossier: Dossier, { outstanding }: Judgement): Promise<Need[]> {
  const needs: Need[] = [];
  if (identityStatus(dossier.application.identity) !== 'verified') needs.push('identity');
  if (lacksProof(dossier)) needs.push('wallet-proof');
  if (outstanding.length > 0) needs.push('review');
  if (await isBlocked(change, dossier)) needs.push('unblock');
  return needs;
}

async function wait(change: Change, application: Application, needs: Need[]): Promise<void> {
  const { id, ref, round, waitingFor } = application;
  if (isDeepStrictEqual(needs, waitingFor)) return;
  const openStatus = needs.includes('review') ? 'in-review' : 'pending';
  const status = round > 0 ? 'admitted' : openStatus;
  await sql(change.manager, 'update application set status = $2, waiting_for = $3, updated_at = now() where id = $1', [
    id,
    status,
    needs,
  ]);
  change.audit('application.waiting', `application:${id}`, { ref, status, waitingFor: needs });
}

/** Takes an open application, or one under periodic review, as far as it can go. */
export async function advance(
  change: Change,
  dossier: Dossier,
  screening: Screening,
  isFresh: boolean,
): Promise<Progress> {
  const { application, investor } = dossier;
  const ended = async (ending: Promise<void>): Promise<Progress> => ending.then(() => 'ended');
  // Its wallets must not join an investor whom the applicant never claimed to be.
  if (investor && investor.id !== application.investorId) return ended(turnDown(change, application, REF_TAKEN));

  const judgement = await assess(change, dossier, screening);
  const needs = await needsOf(change, dossier, judgement);
  const cases = await readMatter(change.manager, change.issuerId, reviewMatter(application));
  const isDeclined = cases.some(({ decision }) => decision === 'reject' || decision === 'confirm');
  if (needs.length === 0 && !isFresh && !isDeclined) return 'unscreened';

  const { assessment } = judgement;
  await storeAssessment(change, application, assessment);
  await recordListedWallets(change, application, assessment);
  if (isDeclined) return ended(turnDown(change, application, DECLINED));
  if (assessment.tier === 'blocked') return ended(refuseAsBlocked(change, application, assessment));
  await mirrorInCase(change, application, judgement);
  if (identityStatus(application.identity) === 'rejected')
    return ended(turnDown(change, application, IDENTITY_REJECTED));
  if (needs.length === 0) return ended(admit(change, dossier));
  if (isAbandoned(application) && !needs.includes('review'))
    return ended(endApplication(change, application, 'expired'));
  await wait(change, application, needs);
  return 'waiting';
}
