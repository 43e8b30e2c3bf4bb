import { Contract } from 'ethers';
import { keyFrom, outcome, REASON, WAIT } from '../access/people';
import { randomAddress } from '../support/chain';
import { newIssuer } from '../support/issuer';
import {
  applicant,
  apply,
  codesOf,
  decide,
  investorOf,
  isInvestor,
  LISTED_NAME,
  LISTED_ROW,
  loadList,
  pathOf,
  reaches,
  screeningIssuer,
  suspicions,
  VERIFIED,
  waitsFor,
} from './steps';

test.concurrent('a low tier is admitted once the issuer has verified it, and receives tokens on chain', async () => {
  const issuer = await screeningIssuer();
  const token = await issuer.createToken();
  await issuer.activate(token);
  const waiting = await apply(issuer, 'frank', { identity: undefined, accredited: true });
  expect(waiting).toMatchObject({ status: 'pending', waitingFor: ['identity'], tier: null });
  expect(await isInvestor(issuer, 'frank')).toBe(false);

  await issuer.api('POST', `${pathOf(waiting)}/identity`, VERIFIED);
  const { wallets, reviewDueAt, admittedAt, ...admitted } = await reaches(issuer, waiting, 'admitted');
  expect(admitted).toMatchObject({ tier: 'low', reasons: [], caseId: null, lists: [{ list: 'watch', version: 1 }] });
  expect(Number(reviewDueAt.slice(0, 4)) - Number(admittedAt.slice(0, 4))).toBe(1);
  const investor = await investorOf(issuer, 'frank');
  expect(investor).toMatchObject({
    name: 'Frank Osei',
    type: 'person',
    country: 'NL',
    kycLevel: 1,
    accredited: true,
    wallets,
  });
  expect(Date.parse(investor.kycExpiresAt)).toBe(Date.parse(reviewDueAt));

  await issuer.api('POST', `${token.path}/mints`, { to: wallets[0], amount: '5' }, WAIT);
  const erc20 = new Contract(
    token.contracts.token,
    ['function balanceOf(address) view returns (uint256)'],
    issuer.sandbox.provider,
  );
  expect(await erc20.balanceOf(wallets[0])).toBe(5n);
  expect(JSON.stringify(await issuer.api('GET', '/v1/audit'))).not.toContain('Osei');
});

test.concurrent('a medium tier is admitted by compliance, and a high one only by admin', async () => {
  const issuer = await screeningIssuer();
  const officer = await keyFrom(issuer, ['compliance']);
  await issuer.api('PATCH', '/v1/screening/settings', { highRiskCountries: ['MM'], kycLevel: 2 });
  const [medium, high] = await Promise.all([
    apply(issuer, 'mya', { country: 'MM' }),
    apply(issuer, 'pat', { pep: true, adverseMedia: true }),
  ]);
  expect([medium.status, medium.tier, codesOf(medium)]).toEqual(['in-review', 'medium', ['high-risk-country']]);
  expect([high.status, high.tier, codesOf(high)]).toEqual(['in-review', 'high', ['pep', 'adverse-media']]);

  expect(await outcome(decide(officer, high.caseId, 'approve'))).toBe('403 senior-review');
  expect(await outcome(decide(officer, medium.caseId, 'approve'))).toBe('200');
  expect(await outcome(decide(issuer, high.caseId, 'approve'))).toBe('200');
  const admitted = await reaches(issuer, medium, 'admitted');
  expect(admitted.tier).toBe('medium');
  expect(admitted.screenedAt > medium.screenedAt).toBe(true);
  await reaches(issuer, high, 'admitted');
  expect(await investorOf(issuer, 'pat')).toMatchObject({ kycLevel: 2 });
});

test.concurrent('a listed wallet is refused with a record, of which a KYC provider learns nothing', async () => {
  const issuer = await newIssuer();
  const wallet = randomAddress();
  await loadList(issuer, [`${LISTED_ROW},${wallet}`]);
  const provider = await keyFrom(issuer, ['kyc-provider']);
  const seen = await apply(provider, 'frank', { wallets: [randomAddress(), wallet], identity: undefined });
  expect(seen).toMatchObject({ status: 'refused', refusal: { code: 'declined' } });
  expect(JSON.stringify(seen)).not.toMatch(/tier|list|case|blocked/i);

  const full = await issuer.api('GET', pathOf(seen));
  expect([full.tier, codesOf(full)]).toEqual(['blocked', ['listed-wallet']]);
  expect(await isInvestor(issuer, 'frank')).toBe(false);
  expect(await issuer.api('GET', `/v1/wallets/${wallet}`)).toMatchObject({ blocked: true });
  expect(await suspicions(issuer)).toMatchObject([
    {
      ground: 'listed-wallet',
      subject: { application: { id: seen.id, name: 'Frank Osei' } },
      evidence: [{ details: { wallet, list: 'watch', version: 1, id: '7' } }],
    },
  ]);
  expect((await issuer.request('GET', '/v1/exports/suspicious-activity')).body).toContain(
    'listed-wallet,frank,Frank Osei',
  );
});

test.concurrent("an organization's worst owner decides, and a confirmed match cannot apply again", async () => {
  const issuer = await screeningIssuer();
  const beneficialOwners = [
    { name: 'Ines Duarte', country: 'PT', pep: true },
    { name: LISTED_NAME, country: 'CY' },
  ];
  const firm = { type: 'organization', name: 'Harbour Holdings BV', beneficialOwners };
  const first = await apply(issuer, 'firm', firm);
  expect(first).toMatchObject({
    tier: 'high',
    reasons: [
      { code: 'possible-match', party: 2 },
      { code: 'pep', party: 1 },
    ],
  });
  await decide(issuer, first.caseId, 'confirm');
  expect(await reaches(issuer, first, 'refused')).toMatchObject({ tier: 'blocked' });
  expect(await suspicions(issuer)).toMatchObject([{ ground: 'confirmed-match', caseId: first.caseId }]);

  expect(await apply(issuer, 'firm', firm)).toMatchObject({ status: 'refused', tier: 'blocked' });
  expect(await suspicions(issuer)).toHaveLength(2);
  const disguised = await apply(issuer, 'firm', {
    ...firm,
    beneficialOwners: [{ name: 'Ines Duarte', country: 'PT' }],
  });
  expect(disguised).toMatchObject({ status: 'in-review', tier: 'high' });
});

test.concurrent('with no list all is unknown, and the doubt ends by itself when one is loaded', async () => {
  const issuer = await newIssuer();
  const [plain, exposed] = await Promise.all([apply(issuer, 'frank'), apply(issuer, 'pat', { pep: true })]);
  expect([plain.status, plain.tier, codesOf(plain)]).toEqual(['in-review', 'high', ['unknown', 'unknown']]);
  await loadList(issuer);
  expect(await reaches(issuer, plain, 'admitted')).toMatchObject({ tier: 'low' });
  expect(await issuer.api('GET', `/v1/cases/${plain.caseId}`)).toMatchObject({ decision: 'superseded' });
  await reaches(issuer, exposed, ({ tier }) => tier === 'medium');
  expect(await issuer.api('GET', `/v1/cases/${exposed.caseId}`)).toMatchObject({ status: 'open', review: 'enhanced' });
});

test.concurrent('an approval does not cover a listing that came after it, and a delisting admits nobody', async () => {
  const issuer = await screeningIssuer();
  const [pat, viktor] = await Promise.all([
    apply(issuer, 'pat', { name: 'Patrice Lemaire', pep: true, identity: undefined }),
    apply(issuer, 'viktor', { name: LISTED_NAME }),
  ]);
  await decide(issuer, pat.caseId, 'approve');
  await reaches(issuer, pat, waitsFor('identity'));
  await loadList(issuer, ['8,Patrice Lemaire,person']);
  await issuer.api('POST', `${pathOf(pat)}/identity`, VERIFIED);
  const again = await reaches(issuer, pat, waitsFor('review'));
  expect(again).toMatchObject({ tier: 'high', lists: [{ version: 2 }] });
  expect(again.caseId).not.toBe(pat.caseId);
  const delisted = await reaches(issuer, viktor, ({ lists }) => lists[0].version === 2);
  expect(delisted).toMatchObject({ status: 'in-review', tier: 'high', caseId: viktor.caseId });
});

test.concurrent('a late approval lifts no block, and admits only after the unblocking', async () => {
  const issuer = await screeningIssuer();
  const old = await issuer.addInvestor('pat', { kycLevel: 0 });
  const stranger = randomAddress();
  await issuer.api('POST', `/v1/wallets/${stranger}/block`, REASON);
  const [pat, frank] = await Promise.all([
    apply(issuer, 'pat', { pep: true }),
    apply(issuer, 'frank', { wallets: [stranger] }),
  ]);
  expect(frank).toMatchObject({ status: 'pending', waitingFor: ['unblock'] });
  await issuer.api('POST', '/v1/investors/pat/block', REASON);
  expect((await decide(issuer, pat.caseId, 'approve')).body).toMatchObject({ decision: 'approve', blocked: true });
  await reaches(issuer, pat, waitsFor('unblock'));
  expect(await investorOf(issuer, 'pat')).toMatchObject({ blocked: true, kycLevel: 0, wallets: [old] });

  await issuer.api('POST', '/v1/investors/pat/unblock', REASON);
  await reaches(issuer, pat, 'admitted');
  expect(await investorOf(issuer, 'pat')).toMatchObject({ kycLevel: 1, wallets: [old, ...pat.wallets] });
});

test.concurrent("an application takes over nobody's wallet or reference", async () => {
  const issuer = await screeningIssuer();
  const provider = await keyFrom(issuer, ['kyc-provider']);
  const taken = await issuer.addInvestor('alice', { name: 'Alice Moreau' });
  const submit = (ref: string, fields = {}, caller = provider) =>
    outcome(caller.request('POST', '/v1/applications', applicant(ref, fields)));
  expect(await submit('frank', { wallets: [taken] })).toBe('409 wallet-taken');
  expect(await submit('alice')).toBe('403 forbidden');

  const [renamed, byWallet, byRef] = await Promise.all([
    apply(issuer, 'alice'),
    apply(issuer, 'frank', { identity: undefined }),
    apply(issuer, 'gina', { identity: undefined }),
  ]);
  expect([renamed.tier, renamed.reasons[0].message]).toEqual([
    'high',
    'The investor with this reference is named "Alice Moreau", not "Frank Osei".',
  ]);
  expect(await submit('frank')).toBe('409 application-open');
  await issuer.addInvestor('hugo', { wallets: byWallet.wallets });
  const own = await issuer.addInvestor('gina');
  await provider.api('POST', `${pathOf(byWallet)}/identity`, VERIFIED);
  await provider.request('POST', `${pathOf(byRef)}/identity`, VERIFIED);
  expect((await reaches(issuer, byWallet, 'refused')).refusal.code).toBe('wallet-taken');
  expect((await reaches(issuer, byRef, 'refused')).refusal.code).toBe('ref-taken');
  expect((await investorOf(issuer, 'gina')).wallets).toEqual([own]);
});

test.concurrent('a withdrawal closes its case, but not one with a sanctions hit', async () => {
  const issuer = await screeningIssuer();
  const both = await Promise.all([apply(issuer, 'pat', { pep: true }), apply(issuer, 'viktor', { name: LISTED_NAME })]);
  for (const each of both)
    expect(await issuer.api('POST', `${pathOf(each)}/withdraw`)).toMatchObject({ status: 'withdrawn' });
  const [pat, viktor] = both;
  expect(await outcome(decide(issuer, pat.caseId, 'approve'))).toBe('409 case-closed');
  expect(await outcome(issuer.request('POST', `${pathOf(pat)}/identity`, VERIFIED))).toBe('409 application-closed');
  expect(await outcome(decide(issuer, viktor.caseId, 'confirm'))).toBe('200');
  expect(await suspicions(issuer)).toMatchObject([{ ref: 'viktor' }]);
});

test.concurrent('withdrawing, and applying again without the listed owner, is no way around the review', async () => {
  const issuer = await screeningIssuer();
  const ownedBy = (name: string) => ({
    type: 'organization',
    name: 'Harbour Holdings BV',
    beneficialOwners: [{ name, country: 'PT' }],
  });
  const twice = async (ref: string, decision: string) => {
    const first = await apply(issuer, ref, ownedBy(LISTED_NAME));
    await issuer.api('POST', `${pathOf(first)}/withdraw`);
    if (decision === 'reject') await decide(issuer, first.caseId, decision);
    const second = await apply(issuer, ref, ownedBy('Ines Duarte'));
    expect([second.status, second.tier, codesOf(second)]).toEqual(['in-review', 'high', ['unknown']]);
    if (decision !== 'clear') return;
    await decide(issuer, first.caseId, decision);
    await reaches(issuer, second, 'admitted');
  };
  await Promise.all([twice('namesake', 'clear'), twice('rejected', 'reject')]);
});

test.concurrent('one who was rejected goes to senior review when applying again', async () => {
  const issuer = await screeningIssuer();
  const first = await apply(issuer, 'pat', { pep: true });
  await decide(issuer, first.caseId, 'reject');
  expect(await reaches(issuer, first, 'refused')).toMatchObject({ tier: 'medium', refusal: { code: 'declined' } });
  const second = await apply(issuer, 'pat');
  expect([second.tier, codesOf(second)]).toEqual(['high', ['unknown']]);
  expect(await suspicions(issuer)).toEqual([]);
});

test.concurrent('bad input names every fault, and another issuer finds nothing', async () => {
  const [issuer, other] = [await newIssuer(), await newIssuer()];
  const faults = async (fields: object) => {
    const { body } = await issuer.request('POST', '/v1/applications', applicant('frank', fields));
    return body.errors.map(({ path, message }) => `${path} ${message}`);
  };
  expect(await faults({ birthDate: '1975-02-30', email: 'frank', wallets: [], lastName: 'Osei' })).toEqual([
    'birthDate must be a date such as 1975-04-21',
    'wallets must have 1 to 10 items, and has 0',
    'email must be an email address',
    'firstName and lastName go together',
  ]);
  expect(await faults({ birthDate: '9999-01-01' })).toEqual(['birthDate must be between 1900 and today']);
  expect(await faults({ type: 'organization' })).toEqual([
    'beneficialOwners must name at least one person for an organization',
  ]);
  expect(await faults({ type: 'organization', beneficialOwners: [{ name: 'Ines Duarte' }] })).toEqual([
    'beneficialOwners[0].country is required',
  ]);

  const own = await apply(issuer, 'frank');
  expect(await outcome(other.request('GET', pathOf(own)))).toBe('404 application-not-found');
  expect(await outcome(decide(other, own.caseId, 'approve'))).toBe('404 case-not-found');
  expect(await outcome(issuer.request('GET', '/v1/applications/1'))).toBe('404 application-not-found');
  await issuer.api('POST', `${pathOf(own)}/withdraw`);
});

test.concurrent('an application that its applicant abandons expires after 90 days', async () => {
  const issuer = await screeningIssuer();
  const frank = await apply(issuer, 'frank', { identity: undefined });
  const age = `update application set created_at = now() - interval '2160 hours' where id = $1`;
  await issuer.sandbox.sql(age, [frank.id]);
  expect(await reaches(issuer, frank, 'expired')).toMatchObject({ waitingFor: [] });
});
