import { randomAddress } from '../support/chain';
import { type Issuer, KYC_ONLY, newIssuer, type TestToken } from '../support/issuer';
import { counts, imported, refused, send } from './importing';
import { finding } from './reading';

let issuer: Issuer;
let token: TestToken;
let query: { token: string };
let alice: string;
let bob: string;

const get = (path: string) => issuer.api('GET', token.path + path);

beforeAll(async () => {
  issuer = await newIssuer();
  [alice, bob] = [await issuer.addInvestor('alice'), await issuer.addInvestor('bob')];
  await issuer.addInvestor('pair', { wallets: [randomAddress(), randomAddress()] });
  token = await issuer.createToken({ decimals: 2 });
  query = { token: token.symbol };
  const rules = [{ module: 'supply-cap', params: { max: '3000' } }, { module: 'lockup' }, { module: 'holder-dates' }];
  await issuer.activate(token, { ...KYC_ONLY, rules });
});

describe('mints', () => {
  it('judges them together, so that two cannot pass a cap jointly', async () => {
    const file = ['to,amount', `${alice},2000`, `${bob},1000.01`, `${randomAddress()},1`];
    const faults = await refused(issuer, 'mints', file, query);
    expect(faults).toEqual([finding(3, 'amount', 'supply-cap'), finding(4, 'to', 'not-eligible')]);
    expect(await get('/sync')).toMatchObject({ inSync: true });
  });

  it('refuses what is wrong with a row', async () => {
    const file = [
      'ref,wallet,amount,token',
      'alice,,0.001,',
      'alice,,0,',
      'pair,,1,',
      `alice,${bob},1,`,
      'nobody,,1,',
      'bob,,1,OTHER',
    ];
    expect(await refused(issuer, 'mints', file, query)).toEqual([
      finding(2, 'amount', 'has 3 decimals'),
      finding(3, 'amount', 'above zero'),
      finding(4, 'wallet', 'has 2 wallets'),
      finding(5, 'wallet', 'not a wallet of "alice"'),
      finding(6, 'ref', 'is no investor'),
      finding(7, 'token', 'this import is for'),
    ]);
  });

  it('mints once, in whatever form the file comes again, unless the caller insists', async () => {
    const file = ['wallet,amount', `${alice},1000.5`, `${bob},200`];
    expect(await imported(issuer, 'mints', file, { ...query, dryRun: true })).toMatchObject(counts(2, 0, 0));
    expect(await imported(issuer, 'mints', file, query)).toMatchObject(counts(2, 0, 0));
    const again = await send(issuer, 'mints', ['Quantity;Investor ID', '200;bob', '1.000,50;alice'], query);
    expect(again).toMatchObject({
      status: 409,
      body: { code: 'already-imported', detail: expect.stringContaining('`force`') },
    });

    await imported(issuer, 'mints', file, { ...query, force: true });
    expect(await refused(issuer, 'mints', ['ref,amount', 'bob,599.01'], query)).toEqual([
      finding(2, 'amount', 'supply-cap'),
    ]);
    await issuer.settle();
    expect((await get('/holders')).items).toMatchObject([
      { ref: 'alice', balance: '2001' },
      { ref: 'bob', balance: '400' },
    ]);
  });
});

it('imports lockups once', async () => {
  const file = [
    'ref,amount,start,Duration (days),step,cliff',
    'alice,"1,200.5",31 Jan 2090,360,30 days,86400',
    'bob,5,2090-01-31,1,,',
  ];
  expect(await imported(issuer, 'lockups', file, query)).toMatchObject({ ...counts(2, 0, 0), warnings: [] });
  expect(await imported(issuer, 'lockups', file, query)).toMatchObject(counts(0, 0, 2));
  await issuer.settle();
  expect(await imported(issuer, 'lockups', file, query)).toMatchObject(counts(0, 0, 2));
  expect((await get('/holders/alice/lockups')).items).toMatchObject([
    { amount: '1200.5', start: '2090-01-31T00:00:00Z', duration: 31_104_000, step: 2_592_000, cliff: 86_400 },
  ]);
  expect((await get('/holders/bob/lockups')).items).toMatchObject([{ duration: 86_400, step: 86_400, cliff: 0 }]);
});

it('refuses a bad schedule, and the lockup that finds no room', async () => {
  const rows = Array.from({ length: 33 }, (_, index) => `pair,${index + 1},2090-01-01,60,`);
  const file = ['ref,amount,start,duration,cliff', 'bob,1,2090-01-01,0,', 'bob,1,2090-01-01,60,61', ...rows];
  expect(await refused(issuer, 'lockups', file, query)).toEqual([
    finding(2, 'duration', 'from 1'),
    finding(3, 'cliff', 'longer than the duration'),
    finding(36, null, 'more than 32'),
  ]);
});

it('sets holder dates, leaves those that a file leaves empty, and removes one by a word', async () => {
  const header = 'wallet,canSendAfter,canReceiveAfter';
  expect(await imported(issuer, 'holder-dates', [header, `${bob},2090-01-31,2090-02-28`], query)).toMatchObject(
    counts(1, 0, 0),
  );
  expect(await imported(issuer, 'holder-dates', [header, `${bob},,none`], query)).toMatchObject(counts(0, 1, 0));
  expect(await get('/holders/bob')).toMatchObject({ canSendAfter: '2090-01-31T00:00:00Z', canReceiveAfter: null });
  const check = await issuer.api('POST', `${token.path}/checks`, { from: bob, to: alice, amount: '1' });
  expect(check.reasons).toMatchObject([{ code: 'holder-dates' }]);
});

it('puts investors on lists and takes them off, and refuses a misspelt list', async () => {
  const added = await imported(issuer, 'allowlists', ['ref', 'alice', 'bob'], { list: 'staff' });
  expect(added).toMatchObject({ ...counts(2, 0, 0), warnings: [finding(2, 'list', '"staff" is new')] });
  const file = ['list,ref,action,reason code', 'staff,alice,remove,left', 'staff,bob,add,'];
  expect(await imported(issuer, 'allowlists', file)).toMatchObject(counts(0, 1, 1));
  expect((await issuer.api('GET', '/v1/investors')).items).toMatchObject([
    { lists: [] },
    { lists: ['staff'] },
    { lists: [] },
  ]);
  expect(await refused(issuer, 'allowlists', ['list,ref', 'Staff,alice'])).toEqual([
    finding(2, 'list', 'nearly "staff"'),
  ]);
});

it('adds claims, and does not make one everlasting by leaving out its expiry', async () => {
  const claims = async () => (await issuer.api('GET', '/v1/investors/alice/claims')).items;
  await imported(issuer, 'claims', ['ref,topic,attester,expires', 'alice,tax,registrar,2090-01-31']);
  expect(await imported(issuer, 'claims', ['ref,topic,attester', 'alice,tax,registrar'])).toMatchObject(
    counts(0, 0, 1),
  );
  expect(await claims()).toMatchObject([
    { topic: 'tax', attester: 'registrar', token: null, expiresAt: '2090-01-31T00:00:00Z' },
  ]);
  await imported(issuer, 'claims', ['ref,topic,attester,expiresAt', 'alice,tax,registrar,never']);
  expect(await claims()).toMatchObject([{ expiresAt: null }]);
  expect(await refused(issuer, 'claims', ['ref,topic,attester,token', 'alice,tax,registrar,NONE'])).toEqual([
    finding(2, 'token', 'no token'),
  ]);
});

it('sets and removes approvals, and says when the policy does not read them', async () => {
  const file = (allowance: string) => ['Sender,Receiver,Allowance,Expiry', `${alice},${bob},${allowance},2090-01-31`];
  const set = await imported(issuer, 'approvals', file('10.5'), query);
  expect(set).toMatchObject({ ...counts(1, 0, 0), warnings: [finding(null, null, 'no manual-approval rule')] });
  await issuer.settle();
  expect(await get(`/approvals/${alice}/${bob}`)).toMatchObject({
    allowance: '10.5',
    expiresAt: '2090-01-31T00:00:00Z',
  });
  expect(await imported(issuer, 'approvals', file('0'), query)).toMatchObject(counts(0, 1, 0));
  await issuer.settle();
  expect((await get('/approvals')).items).toEqual([]);
});
