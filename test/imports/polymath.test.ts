import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer, type TestToken } from '../support/issuer';
import { counts, imported, refused } from './importing';
import { finding } from './reading';

const [one, two] = [randomAddress().toLowerCase(), randomAddress().toLowerCase()];

let issuer: Issuer;
let token: TestToken;
let query: Record<string, string>;
let known: string;

const get = (path: string) => issuer.api('GET', token.path + path);
const investor = (ref: string) => issuer.api('GET', `/v1/investors/${ref}`);
const rulesOf = async (version: number) => (await get(`/policies/${version}`)).policy.rules;

beforeAll(async () => {
  issuer = await newIssuer();
  token = await issuer.createToken({ decimals: 18 });
  query = { token: token.symbol, format: 'polymath' };
  known = await issuer.addInvestor('known', { kycLevel: 0 });
  await issuer.activate(token);
  const whitelist = `${one},5/5/2018,1/8/2018,10/11/2090,true\r\n${two},0,1-8-2018,3800000000,false\n${known},5/5/2018,1/8/2018,10/10/2019`;
  await imported(issuer, 'investors', whitelist, query);
  await issuer.settle();
});

it('reads the whitelist month first as UTC, with KYC level 1 and holder dates', async () => {
  expect(await investor(one)).toMatchObject({ kycLevel: 1, kycExpiresAt: '2090-10-11T00:00:00Z' });
  expect(await investor('known')).toMatchObject({ kycLevel: 1, kycExpiresAt: '2019-10-10T00:00:00Z', country: 'DE' });
  expect(await get(`/holders/${one}`)).toMatchObject({
    canSendAfter: '2018-05-05T00:00:00Z',
    canReceiveAfter: '2018-01-08T00:00:00Z',
  });
  expect(await get(`/holders/${two}`)).toMatchObject({ canSendAfter: null, canBuyFromOffering: false });
});

it('counts an investor whose holder dates alone change as updated', async () => {
  const file = `${one},5/6/2018,1/8/2018,10/11/2090,true`;
  expect(await imported(issuer, 'investors', file, { ...query, dryRun: true })).toMatchObject({
    ...counts(0, 1, 0),
    changes: [{ fields: { canSendAfter: { from: '2018-05-05T00:00:00Z', to: '2018-05-06T00:00:00Z' } } }],
  });
  const { warnings } = await imported(issuer, 'investors', file, { format: 'polymath' });
  expect(warnings).toEqual([finding(null, null, '`token`')]);
});

it('refuses an impossible date and a cut address, and says what a headerless file is', async () => {
  const file = [`${one},20/10/2019,1/8/2018,10/10/2019,true`, '0xfd4c0f5848,5/5/2018,1/8/2018,10/10/2019,true'];
  expect(await refused(issuer, 'investors', file, query)).toEqual([
    finding(1, 'canSendAfter', 'month first'),
    finding(2, 'wallet', '40 hex'),
  ]);
  expect(await refused(issuer, 'investors', file)).toEqual([finding(1, null, /Polymath's whitelist.*format=polymath/)]);
});

it('reads flag 1 as the opposite of the whitelist, and warns of flags that mean nothing here', async () => {
  const { warnings } = await imported(
    issuer,
    'investors',
    [`${one},0,true`, `${one},1,true`, `${two},1,false`, `${two},5,true`],
    query,
  );
  expect(warnings).toEqual([finding(4, 'flag', 'flag 5')]);
  expect(await investor(one)).toMatchObject({ accredited: true });
  expect([await get(`/holders/${one}`), await get(`/holders/${two}`)]).toMatchObject([
    { canBuyFromOffering: false },
    { canBuyFromOffering: true },
  ]);
});

it('takes a list of booleans for accreditation only when it is said to be that', async () => {
  const file = `${two},true`;
  expect(await refused(issuer, 'investors', file, query)).toEqual([
    finding(1, null, /`layout` to accredited .* percentage_whitelist/),
  ]);
  expect(await refused(issuer, 'investors', file, query, 'whitelist_data.csv')).toEqual([
    finding(1, null, 'percentage cap'),
  ]);
  expect(await imported(issuer, 'investors', file, query, 'accredited_data.csv')).toMatchObject(counts(0, 1, 0));
  expect(await imported(issuer, 'investors', file, { layout: 'accredited' })).toMatchObject(counts(0, 0, 1));
});

it('mints in tokens, with a decimal point', async () => {
  await imported(issuer, 'mints', [`${one},123.400`, `${two},1000`], query);
  await issuer.settle();
  expect([await get(`/holders/${one}`), await get(`/holders/${two}`)]).toMatchObject([
    { balance: '123.4' },
    { balance: '1000' },
  ]);
});

it('skips a header with a warning, but not a first row that is only wrong', async () => {
  const dryRun = { ...query, dryRun: true };
  const { warnings } = await imported(issuer, 'mints', ['Address,Amount', `${one},7`], dryRun, 'multi_mint_data.csv');
  expect(warnings).toEqual([finding(1, null, 'header')]);
  expect(await refused(issuer, 'mints', ['nobody,7', `${one},7`], dryRun)).toEqual([finding(1, 'wallet', 'address')]);
});

it('joins lockups to their investors by name', async () => {
  const investors = [`${one},"Year"`, `${one},"Year"`];
  expect(await refused(issuer, 'lockups', investors[0]!, query)).toEqual([finding(1, 'name', 'add_lockup_data.csv')]);
  const named = await imported(issuer, 'lockups', '100,3800000000,1000,300,"Year"', query, 'add_lockup_data.csv');
  expect(named.warnings).toContainEqual(finding(1, 'step', 'does not divide'));
  const given = await imported(issuer, 'lockups', investors, query, 'add_lockup_investor_data.csv');
  expect(given).toMatchObject({
    ...counts(1, 0, 0),
    warnings: expect.arrayContaining([finding(2, null, 'counts once')]),
  });
  expect((await get(`/holders/${one}/lockups`)).items).toMatchObject([
    { amount: '100', start: '2090-06-01T11:33:20Z', duration: 1000, step: 300 },
  ]);
});

it('adds and revokes manual approvals', async () => {
  await imported(issuer, 'approvals', `${one},${two},10,1/2/2090,A private sale`, query);
  expect(await get(`/approvals/${one}/${two}`)).toMatchObject({ allowance: '10', expiresAt: '2090-01-02T00:00:00Z' });
  expect(await imported(issuer, 'approvals', `${one},${two}`, query)).toMatchObject(counts(0, 1, 0));
});

it('adds exemptions, restrictions and blackouts up to one draft, which binds only those who are named', async () => {
  const exemptions = [`${one},true`, `${two},false`];
  expect(await refused(issuer, 'policies', exemptions, query, 'whitelist_data.csv')).toEqual([
    finding(null, null, '`percent`'),
  ]);
  await imported(issuer, 'policies', exemptions, { ...query, percent: '95' });
  const daily = await imported(issuer, 'policies', `${two},0.15,8/1/2019,10/10/2019,"Percentage"`, query);
  expect(daily.warnings).toContainEqual(finding(1, 'end', 'ended in Polymath'));
  await imported(issuer, 'policies', `${two},500,8/1/2089,90,12/10/2089,"Fixed"`, query);
  await imported(issuer, 'policies', '3800000000,3800086400,"Results day",90', query);
  const { policyVersion } = await imported(issuer, 'policies', `${one},"Results day"`, query);

  expect(await rulesOf(policyVersion)).toMatchObject([
    { module: 'max-ownership', params: { percent: '95' }, exempt: [one] },
    { module: 'volume-limit', params: { percent: '15', period: 86_400, periods: 1 } },
    { module: 'volume-limit', params: { max: '500', period: 86_400, periods: 90 } },
    { module: 'blackout', params: { start: '2090-06-01T11:33:20Z', end: '2090-06-02T11:33:20Z', every: 7_776_000 } },
  ]);
  expect(await get(`/policies/${policyVersion}`)).toMatchObject({ status: 'draft' });
  expect(await imported(issuer, 'policies', `${one},"Results day"`, query)).not.toHaveProperty('policyVersion');

  await issuer.api('POST', `${token.path}/policies/${policyVersion}/activate`, {});
  await issuer.settle();
  const codes = async (from: string, to: string, amount: string) =>
    (
      await issuer
        .api('POST', `${token.path}/checks`, { from, to, amount, at: '2090-06-01T11:33:20Z' })
        .then(({ reasons }) => reasons)
    ).map(({ code }: { code: string }) => code);
  expect(await codes(one, two, '1')).toContain('blackout');
  const limited = await issuer.api('POST', `${token.path}/checks`, { from: two, to: one, amount: '169' });
  expect(limited).toMatchObject({ maxAmount: '168.51', reasons: [{ rule: 'volume-15pct-in-1d' }] });
});

it.each([
  ['mints', `${one},15`, 'tax_withholding_data.csv', 'tax withholding'],
  ['mints', `${one},2000`, 'nonAccreditedLimits_data.csv', 'non-accredited investors'],
  ['lockups', `${one},"Year"`, 'remove_lockup_investor_data.csv', 'release from lockups'],
  ['approvals', `${one},${two},12/12/2019,1,Why,2`, undefined, 'changes to manual approvals'],
  ['investors', `${one},ABC,A name,0x${'0'.repeat(64)}`, undefined, 'ticker reservations'],
  ['lockups', `${one},Plan,1000,100,10,1570794204`, undefined, 'vesting schedules'],
  ['investors', one, undefined, 'exclusions from dividends'],
  ['investors', `${one},1000`, undefined, 'multi-mint'],
])('says what a file is that %s cannot take (%#)', async (kind, file, name, words) => {
  expect(await refused(issuer, kind, file, query, name)).toEqual([finding(1, null, words)]);
});
