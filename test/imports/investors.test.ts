import { FILE_LIMITS } from '@gatehouse/files';
import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';
import { counts, imported, refused, send } from './importing';
import { finding } from './reading';

const HEADER = 'ref,name,wallet,country,kycLevel,kycExpiresAt,accredited';
const [first, second, third] = [randomAddress(), randomAddress(), randomAddress()];
const FILE = [HEADER, `007,Zoë,${first},DE,2,2099-01-31,yes`, `007,,${second.toLowerCase()},,,,`, `b,Bo,${third},,,,`];

let issuer: Issuer;
beforeEach(async () => {
  issuer = await newIssuer();
});

const investor = (ref: string) => issuer.api('GET', `/v1/investors/${ref}`);
const everyone = async () => (await issuer.api('GET', '/v1/investors')).items;
const auditActions = async () =>
  (await issuer.sandbox.sql('select action from audit_entry where issuer_id = $1 order by id', [issuer.id])).map(
    ({ action }) => action,
  );

it('makes one investor of the rows of one reference, and changes nothing the second time', async () => {
  const token = await issuer.createToken();
  const result = await imported(issuer, 'investors', FILE);
  expect(result).toEqual({
    ...counts(2, 0, 0),
    warnings: [],
    operation: { id: expect.any(String), status: 'pending' },
  });
  expect(await investor('007')).toMatchObject({
    name: 'Zoë',
    wallets: [first, second],
    country: 'DE',
    kycLevel: 2,
    kycExpiresAt: '2099-01-31T00:00:00Z',
    accredited: true,
  });
  await issuer.settle(token);
  const operation = await issuer.api('GET', `/v1/operations/${result.operation.id}`);
  expect(operation).toMatchObject({ action: 'investors.imported', failure: null });

  const audited = await auditActions();
  expect(audited.slice(-3)).toEqual(['investors.imported', 'investor.created', 'investor.created']);
  expect(await imported(issuer, 'investors', FILE)).toEqual({ ...counts(0, 0, 2), warnings: [] });
  expect(await auditActions()).toEqual(audited);
});

it.each([undefined, 'text/csv', 'application/json', 'application/x-www-form-urlencoded', 'application/octet-stream'])(
  'takes the bytes under the content type %s',
  async (type) => {
    const headers = type ? { 'content-type': type } : undefined;
    const answer = await issuer.api('POST', '/v1/imports/investors', Buffer.from(FILE.join('\n')), { headers });
    expect(answer).toMatchObject(counts(2, 0, 0));
  },
);

it('leaves what a file does not mention: columns, cells and wallets', async () => {
  await imported(issuer, 'investors', FILE, {}, 'register.csv');
  const added = randomAddress();
  expect(await imported(issuer, 'investors', ['wallet,ref,country,name', `${added},007,France,`])).toMatchObject(
    counts(0, 1, 0),
  );
  expect(await investor('007')).toMatchObject({
    name: 'Zoë',
    wallets: [first, second, added],
    country: 'FR',
    kycLevel: 2,
    accredited: true,
  });
});

it('shows the changes of a dry run, and stores nothing', async () => {
  await imported(issuer, 'investors', FILE);
  const [before, audited, wallet] = [await everyone(), await auditActions(), randomAddress()];
  const file = ['ref,wallet,country', `007,${first},FR`, `b,${third},`, `c,${wallet},`];
  expect(await imported(issuer, 'investors', file, { dryRun: true })).toEqual({
    ...counts(1, 1, 1),
    warnings: [],
    dryRun: true,
    changes: [
      { row: 2, action: 'updated', subject: '007', fields: { country: { from: 'DE', to: 'FR' } } },
      { row: 4, action: 'created', subject: 'c', fields: { wallets: { from: null, to: [wallet] } } },
    ],
  });
  expect([await everyone(), await auditActions()]).toEqual([before, audited]);
});

it('names every fault by row and column, and changes nothing', async () => {
  const taken = await issuer.addInvestor('owner');
  const before = await everyone();
  const faults = await refused(issuer, 'investors', [
    HEADER,
    `a,,${first},DE,,,`,
    `b,,${first},,,,`,
    `c,,0x70997970c51812dc3A010C7d01b50e0d17dc79C8,Atlantis,4,,maybe`,
    `d,,${taken},,,,`,
    `e,,${second},,1,,`,
    `a,,${third},FR,,,`,
    `f,,,,,,`,
    `g,,6.42829E+47,,,,`,
  ]);
  expect(faults).toEqual([
    finding(3, 'wallet', 'two investors: "b" here, and "a" in row 2'),
    finding(4, 'wallet', 'checksum'),
    finding(4, 'country', '"Atlantis"'),
    finding(4, 'kycLevel', 'from 0 to 3'),
    finding(4, 'accredited', '"maybe"'),
    finding(5, 'wallet', 'belongs to the investor "owner"'),
    finding(6, 'kycExpiresAt', 'is required'),
    finding(7, 'country', 'row 2'),
    finding(8, 'wallet', 'is required'),
    finding(9, 'wallet', 'turned into a number'),
  ]);
  expect(await everyone()).toEqual(before);
});

it('rolls back the batches before a late fault', async () => {
  const taken = await issuer.addInvestor('owner');
  const rows = Array.from({ length: 2100 }, (_, index) => `r${index},0x${(index + 1).toString(16).padStart(40, '0')}`);
  expect(await refused(issuer, 'investors', ['ref,wallet', ...rows, `last,${taken}`])).toEqual([
    finding(2102, 'wallet', 'owner'),
  ]);
  expect(await everyone()).toHaveLength(1);
});

it('takes ten wallets an investor, and refuses the eleventh', async () => {
  await imported(issuer, 'investors', ['ref,wallet', ...Array.from({ length: 10 }, () => `a,${randomAddress()}`)]);
  expect(await refused(issuer, 'investors', ['ref,wallet', `a,${first}`])).toEqual([
    finding(2, 'wallet', 'may have 10'),
  ]);
});

it('warns of an expired KYC and of an unknown column', async () => {
  const { warnings } = await imported(issuer, 'investors', [`${HEADER},Phone`, `a,,${first},,1,2019-10-10,,555`]);
  expect(warnings).toEqual([finding(1, 'Phone', 'not a known column'), finding(2, 'kycExpiresAt', 'expired')]);
});

it('applies a block, and never lifts one', async () => {
  const file = (...blocked: string[]) => [
    'ref,wallet,blocked',
    `a,${first},${blocked[0]}`,
    `b,${second},${blocked[1]}`,
    `b,${third},no`,
  ];
  await imported(issuer, 'investors', file('yes', 'yes'));
  const { warnings, ...result } = await imported(issuer, 'investors', file('no', 'no'));
  expect(result).toEqual(counts(0, 0, 2));
  expect(warnings).toEqual([finding(2, 'blocked', 'never lifts'), finding(3, 'blocked', 'never lifts')]);
  expect(await everyone()).toMatchObject([{ blocked: true }, { blocked: false, blockedWallets: [second] }]);
});

it('refuses a file over the limit, a key without the role, and the token of another issuer', async () => {
  expect(await send(issuer, 'investors', Buffer.alloc(FILE_LIMITS.bytes + 1, 'a'))).toMatchObject({ status: 413 });
  const { apiKey: key } = await issuer.api('POST', '/v1/keys', { name: 'audit', roles: ['auditor'] });
  expect(await issuer.request('POST', '/v1/imports/investors', Buffer.from(HEADER), { key })).toMatchObject({
    status: 403,
  });
  const { symbol } = await (await newIssuer()).createToken();
  expect(await send(issuer, 'mints', 'wallet,amount', { token: symbol })).toMatchObject({ status: 404 });
});
