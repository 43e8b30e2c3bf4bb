import type { Change } from '../changes';
import { sql } from '../database';
import { investorView, readInvestors, saveInvestor } from '../investors';
import { readWallet, setInvestorBlock } from '../wallets';
import { authorOf, findCase } from './case';
import { readSubjects } from './subjects';

export const GROUNDS = ['confirmed-match', 'listed-wallet'] as const;
export type Ground = (typeof GROUNDS)[number];

/** Five years. A longer retention of the issuer's holds instead. */
const KEPT_DAYS = 1827;

/** An applicant who is no investor has nothing to block. */
export async function blockIfInvestor(change: Change, ref: string, caseId: string): Promise<void> {
  if (!(await readInvestors(change.manager, change.issuerId, [ref])).has(ref)) return;
  await setInvestorBlock(change, ref, { blocked: true, reason: `Case ${caseId}` });
}

export async function withdrawKyc(change: Change, ref: string): Promise<void> {
  if (!(await readInvestors(change.manager, change.issuerId, [ref])).has(ref)) return;
  await saveInvestor(change, { ref, facts: { kycLevel: 0, kycExpiresAt: null } });
}

/** Who it is, as far as the register and the latest application say. */
async function describeSubject(change: Change, ref: string | null): Promise<{ subject: object; wallets: string[] }> {
  if (ref === null) return { subject: { investor: null, parties: [], application: null }, wallets: [] };
  const { manager, issuerId } = change;
  const investor = (await readInvestors(manager, issuerId, [ref])).get(ref);
  const [screened] = await readSubjects(manager, issuerId, { refs: [ref] });
  const [applied] = await sql<{ id: string; applicant: object }>(
    manager,
    'select id, applicant from application where issuer_id = $1 and ref = $2 order by position desc limit 1',
    [issuerId, ref],
  );
  return {
    subject: {
      investor: investor ? investorView(investor) : null,
      parties: screened?.parties ?? [],
      application: applied ? { id: applied.id, ...applied.applicant } : null,
    },
    wallets: screened?.wallets ?? [],
  };
}

/**
 * Leaves the case's record for a suspicious activity report. It has no audit entry of its own: every entry is also an
 * event for webhooks, and the record must not be told of.
 */
export async function recordSuspicion(change: Change, caseId: string, ground: Ground): Promise<void> {
  const { manager, issuerId } = change;
  const { ref, evidence, reason } = await findCase(manager, issuerId, caseId);
  const { subject, wallets } = await describeSubject(change, ref);
  const listed = evidence.flatMap(({ details }) => (typeof details.wallet === 'string' ? [details.wallet] : []));
  const holdings: object[] = [];
  for (const wallet of new Set([...wallets, ...listed])) {
    const { balances } = await readWallet(manager, issuerId, wallet);
    holdings.push(...balances.map((balance) => ({ wallet, ...balance })));
  }
  await sql(
    manager,
    `insert into suspicious_activity
       (issuer_id, case_id, ref, ground, reason, recorded_by, subject, holdings, evidence, retained_until)
     select id, $2, $3, $4, $5, $6, $7, $8, $9, now() + make_interval(days => greatest(retention_days, ${KEPT_DAYS}))
     from issuer where id = $1 on conflict (case_id) do nothing`,
    [issuerId, caseId, ref, ground, reason, authorOf(change.actor)].concat(
      [subject, holdings, evidence].map((value) => JSON.stringify(value)),
    ),
  );
}
