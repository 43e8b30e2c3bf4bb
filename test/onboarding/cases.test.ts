import { keyFrom, outcome, REASON } from '../access/people';
import { openCases, rescreened } from '../lists/steps';
import type { Json } from '../support/client';
import type { Issuer } from '../support/issuer';
import {
  apply,
  decide,
  investorOf,
  LISTED_NAME,
  LISTED_ROW,
  loadList,
  openCase,
  pathOf,
  reaches,
  screeningIssuer,
  suspicions,
} from './steps';

async function relist(issuer: Issuer, rows: string[]): Promise<string[]> {
  await loadList(issuer, rows);
  await rescreened(issuer, 'watch');
  return openCases(issuer);
}

async function nameHit(settings = {}): Promise<[Issuer, Json]> {
  const issuer = await screeningIssuer();
  await issuer.api('PATCH', '/v1/screening/settings', settings);
  await issuer.addInvestor('viktor', { name: LISTED_NAME });
  return [issuer, await openCase(issuer, 'name-hit')];
}

test.concurrent("an applicant's false positive stays cleared until the entry or the investor changes", async () => {
  const issuer = await screeningIssuer();
  const application = await apply(issuer, 'viktor', { name: LISTED_NAME, birthDate: '1990-01-02' });
  expect((await decide(issuer, application.caseId, 'clear')).body.evidence).toMatchObject([{ verdict: 'cleared' }]);
  await reaches(issuer, application, 'admitted');
  expect(await relist(issuer, [LISTED_ROW, '8,Someone Else,person'])).toEqual([]);

  expect(await relist(issuer, [`${LISTED_ROW},,Vik Drazenko`])).toEqual(['name-hit viktor']);
  await decide(issuer, (await openCase(issuer, 'name-hit')).id, 'clear');
  await issuer.api('PATCH', '/v1/investors/viktor', { country: 'CY' });
  const { evidence } = await openCase(issuer, 'name-hit');
  expect(evidence).toMatchObject([{ details: { version: 3, party: { country: 'CY', birthDate: '1990-01-02' } } }]);
});

test.concurrent('one matter has one case, and evidence that the reviewer has not read stops a decision', async () => {
  const [issuer, { id, revision }] = await nameHit();
  expect(await relist(issuer, [`${LISTED_ROW},,Vik Drazenko`])).toEqual(['name-hit viktor']);
  expect(await outcome(decide(issuer, id, 'clear', { revision }))).toBe('409 case-changed');
  expect((await decide(issuer, id, 'approve')).body.detail).toBe(
    'decision: must be one of clear, confirm for this case',
  );

  await issuer.api('POST', `/v1/cases/${id}/notes`, { note: 'Born in another year' });
  const read = await issuer.api('POST', `/v1/cases/${id}/evidence`, { summary: 'Passport', sha256: 'A'.repeat(64) });
  expect(read).toMatchObject({
    notes: [{ note: 'Born in another year' }],
    evidence: [
      { details: { version: 1 } },
      { details: { version: 2 } },
      { kind: 'document', details: { sha256: 'a'.repeat(64) } },
    ],
  });
  expect(await outcome(decide(issuer, id, 'clear', { revision: read.revision }))).toBe('200');
  expect(await outcome(decide(issuer, id, 'confirm'))).toBe('409 case-closed');
});

test.concurrent('clearing a hit does not lift the block that it caused', async () => {
  const [issuer, { id, blocked }] = await nameHit({ blockOnNameHit: true });
  expect(blocked).toBe(true);
  expect((await decide(issuer, id, 'clear')).body).toMatchObject({ status: 'closed', blocked: true });
});

test.concurrent('a confirmed match blocks and leaves a record, and its delisting only opens a case', async () => {
  const [issuer, { id, blocked }] = await nameHit();
  expect(blocked).toBe(false);
  await decide(await keyFrom(issuer, ['compliance']), id, 'confirm');
  expect(await suspicions(issuer)).toMatchObject([
    {
      ground: 'confirmed-match',
      subject: { investor: { name: LISTED_NAME, blocked: true } },
      evidence: [{ verdict: 'confirmed' }],
    },
  ]);
  expect(await relist(issuer, [])).toEqual(['delisting viktor']);
  await decide(issuer, (await openCase(issuer, 'delisting')).id, 'acknowledge');
  expect(await investorOf(issuer, 'viktor')).toMatchObject({ blocked: true });
});

test.concurrent('under four eyes, senior review and weaker settings wait for a second person', async () => {
  const [issuer, { id }] = await nameHit({ highRiskCountries: ['MM'] });
  const [ann, ben] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['compliance'])];
  await ann.api('PATCH', '/v1/four-eyes', { enabled: true });
  const settings = (highRiskCountries: string[]) =>
    outcome(ann.request('PATCH', '/v1/screening/settings', { highRiskCountries }));
  expect([await settings(['MM', 'IR']), await settings(['IR'])]).toEqual(['200', '202']);

  const approve = ({ body }: Json) => outcome(ben.request('POST', `/v1/proposals/${body.proposal.id}/approve`, REASON));
  const early = await decide(ann, id, 'clear');
  expect(early.body.proposal.needs).toMatchObject([{ action: 'senior-review' }]);
  await ben.api('POST', `/v1/cases/${id}/evidence`, { summary: 'A newspaper article' });
  expect(await approve(early)).toBe('409 proposal-outdated');
  expect(await approve(await decide(ann, id, 'clear'))).toBe('200');
  expect(await openCases(issuer)).toEqual([]);
});

test.concurrent('a beneficial owner is rescreened when a list changes', async () => {
  const issuer = await screeningIssuer();
  const beneficialOwners = [{ name: 'Ines Duarte', country: 'PT' }];
  await apply(issuer, 'firm', { type: 'organization', name: 'Harbour Holdings BV', beneficialOwners });
  expect(await relist(issuer, ['8,Ines Duarte,person'])).toEqual(['name-hit firm']);
  const { evidence } = await openCase(issuer, 'name-hit');
  expect(evidence[0].summary).toBe('The beneficial owner "Ines Duarte" resembles entry 8 of watch (version 2).');
});

test.concurrent('the periodic review screens the investor as it is, and its approval renews the KYC', async () => {
  const issuer = await screeningIssuer();
  const [frank, gina] = await Promise.all([apply(issuer, 'frank'), apply(issuer, 'gina')]);
  const soon = new Date(Date.now() + 29 * 86_400_000).toJSON().slice(0, 10);
  await issuer.api('PATCH', '/v1/screening/settings', { highRiskCountries: ['MM'] });
  await issuer.api('PATCH', '/v1/investors/frank', { country: 'MM', kycExpiresAt: soon });
  await issuer.api('PATCH', '/v1/investors/gina', { kycLevel: 0 });
  await issuer.sandbox.sql('update application set review_due_at = $2, due_at = now() where issuer_id = $1', [
    issuer.id,
    soon,
  ]);

  const review = await openCase(issuer, 'periodic-review');
  expect(review.evidence.map(({ details }) => details.code).sort()).toEqual(['high-risk-country', 'review-due']);
  await decide(issuer, review.id, 'approve');
  const renewed = await reaches(issuer, frank, ({ reviewDueAt }) => reviewDueAt >= frank.reviewDueAt);
  const investor = await investorOf(issuer, 'frank');
  expect([investor.country, Date.parse(investor.kycExpiresAt)]).toEqual(['MM', Date.parse(renewed.reviewDueAt)]);
  expect((await reaches(issuer, gina, 'revoked')).refusal.code).toBe('kyc-withdrawn');
});

test.concurrent('an erasure takes applications, owners and cases, and leaves the record of suspicion', async () => {
  const issuer = await screeningIssuer();
  const beneficialOwners = [{ name: 'Ines Duarte', country: 'PT', pep: true }];
  const [firm, viktor] = await Promise.all([
    apply(issuer, 'firm-1', { type: 'organization', name: 'Harbour Holdings BV', beneficialOwners }),
    apply(issuer, 'viktor', { name: LISTED_NAME }),
  ]);
  const erase = (application: Json) => issuer.request('POST', `${pathOf(application)}/erasure`);
  expect((await erase(viktor)).body.obstacles.map(({ code }) => code)).toEqual(['under-review', 'retention']);
  await decide(issuer, firm.caseId, 'approve', { reason: 'Ines Duarte left office long ago' });
  await decide(issuer, viktor.caseId, 'confirm');
  await Promise.all([reaches(issuer, firm, 'admitted'), reaches(issuer, viktor, 'refused')]);
  await issuer.api('PUT', '/v1/retention', { days: 0 });

  expect(await outcome(erase(firm))).toBe('409 applicant-is-investor');
  const { pseudonym } = await issuer.api('POST', '/v1/investors/firm-1/erasure');
  expect(await outcome(erase(viktor))).toBe('200');
  const left = await Promise.all(['applications', 'cases', 'audit'].map((path) => issuer.api('GET', `/v1/${path}`)));
  expect(JSON.stringify(left)).not.toMatch(/viktor|Drazenko|Duarte|Harbour|firm-1/);
  const parties = 'select from investor_parties join investor on id = investor_id where ref = $1';
  expect(await issuer.sandbox.sql(parties, [pseudonym])).toEqual([]);
  expect(await issuer.api('GET', '/v1/audit/verification')).toMatchObject({ intact: true });
  expect(await suspicions(issuer)).toMatchObject([{ subject: { application: { name: LISTED_NAME } } }]);
});

test.concurrent('a match that was confirmed on an applicant is blocked when it is written as an investor', async () => {
  const issuer = await screeningIssuer();
  const application = await apply(issuer, 'viktor', { name: LISTED_NAME });
  await decide(issuer, application.caseId, 'confirm');
  await reaches(issuer, application, 'refused');
  await issuer.addInvestor('viktor', { name: LISTED_NAME, type: 'person', country: 'NL' });
  expect(await openCase(issuer, 'name-hit')).toMatchObject({ blocked: true });
});
