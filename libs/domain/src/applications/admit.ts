import { storeParties } from '../cases';
import type { Change } from '../changes';
import { sql } from '../database';
import { type InvestorFacts, issuerOnChain, saveInvestors } from '../investors';
import { type Application, APPLICATION_COLUMNS, partiesOf } from './application';
import type { Dossier } from './dossier';
import { endApplication, turnDown } from './endings';
import { nextLook, reviewDate } from './schedule';

/** A higher level that the issuer gave for longer is not taken away. */
function kycOf({ application, investor, settings }: Dossier, until: number): Partial<InvestorFacts> {
  const kycLevel = application.applicant.kycLevel ?? settings.kycLevel;
  const hasMore = investor && investor.kycLevel > kycLevel && (investor.kycExpiresAt ?? 0) >= until;
  return hasMore ? {} : { kycLevel, kycExpiresAt: until };
}

async function replaceEarlier(change: Change, { id, ref }: Application): Promise<void> {
  const earlier = await sql<Application>(
    change.manager,
    `select ${APPLICATION_COLUMNS} from application where issuer_id = $1 and ref = $2 and status = 'admitted' and id <> $3`,
    [change.issuerId, ref, id],
  );
  for (const application of earlier) await endApplication(change, application, 'replaced');
}

/** Writes the investor, or renews its KYC. It only ever adds wallets, and touches no block. */
export async function admit(change: Change, dossier: Dossier): Promise<void> {
  const { application } = dossier;
  const { id, ref, round, applicant } = application;
  const { name, type, country, accredited, wallets } = applicant;
  const until = reviewDate((await issuerOnChain(change)).now);
  const kyc = kycOf(dossier, until);
  const write =
    round === 0
      ? { ref, facts: { name, type, country, accredited, ...kyc }, addWallets: wallets }
      : { ref, facts: kyc };
  const { results, faults } = await saveInvestors(change, [write], { audit: { details: { applicationId: id } } });
  const [fault] = faults;
  if (fault) {
    // The fault's own message may name another investor.
    const message = `${fault.wallet ? `The wallet ${fault.wallet}` : 'The wallets'} can no longer be linked.`;
    return turnDown(change, application, { code: fault.code, message });
  }

  const investorId = results[0]?.id as string;
  if (round === 0) {
    const [own, ...owners] = partiesOf(applicant);
    await storeParties(change.manager, investorId, own, owners);
    await replaceEarlier(change, application);
  }
  const reviewDueAt = new Date(until * 1000);
  await sql(
    change.manager,
    `update application set status = 'admitted', investor_id = $2, round = round + 1, turn = turn + 1, waiting_for = '{}',
       admitted_at = coalesce(admitted_at, now()), review_due_at = $3, due_at = $4, updated_at = now() where id = $1`,
    [id, investorId, reviewDueAt, nextLook({ ...application, reviewDueAt })],
  );
  change.audit(`application.${round === 0 ? 'admitted' : 'renewed'}`, `application:${id}`, { ref, reviewDueAt });
}
