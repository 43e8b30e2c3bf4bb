import { Contract } from 'ethers';
import { NEVER, sbtAbi } from '@gatehouse/chain';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';
import { KYC, auditOf, confirmed, is, mined, policyOf, secondOperator } from './outside';

const REASON = { reason: 'A test' };
const seconds = (time: string) => Date.parse(time) / 1000;

let issuer: Issuer;
let kyc: Contract;
let early: string[];

const write = (method: string, path: string, body?: object) => confirmed(issuer, method, path, body);
const settled = (symbol = 'KYC') =>
  until('the SBT to be in sync', async () => (await issuer.api('GET', `/v1/sbts/${symbol}`)).inSync);
/** What the contract has stored, so that a revocation is told from its test of the registry. */
const expiryOf = async (wallet: string, sbt = kyc) => Number((await sbt.verificationOf(wallet)).expiresAt);

async function create(body: object): Promise<Contract> {
  const { address } = await write('POST', '/v1/sbts', body);
  return new Contract(address, sbtAbi, issuer.sandbox.provider);
}

async function verified(ref: string, facts = {}): Promise<string> {
  const wallet = await issuer.addInvestor(ref, facts);
  await settled();
  return wallet;
}

beforeAll(async () => {
  issuer = await newIssuer();
  early = [await issuer.addInvestor('early'), await issuer.addInvestor('unverified', { kycLevel: 0 })];
  kyc = await create({ name: 'KYC' });
});

test('an issuer without a token deploys one, and the investors that it had get it', async () => {
  expect(await Promise.all(early.map((wallet) => kyc.isVerificationSBTValid(wallet)))).toEqual([true, false]);
  expect(await issuer.api('GET', '/v1/sbts/KYC')).toMatchObject({
    name: 'KYC',
    require: [KYC],
    status: 'active',
    inSync: true,
  });
  expect((await issuer.api('GET', '/v1/sbts/KYC/holders')).items).toEqual([
    { wallet: early[0], ref: 'early', expiresAt: '2099-01-01T00:00:00Z' },
  ]);
});

test('it follows renewals, levels and blocks within the operation of each', async () => {
  const wallet = await verified('ann');
  const steps: [string, string, object, number][] = [
    ['PATCH', '/v1/investors/ann', { kycExpiresAt: '2100-01-01' }, seconds('2100-01-01')],
    ['POST', '/v1/investors/ann/block', REASON, 0],
    ['PATCH', '/v1/investors/ann', { kycExpiresAt: '2101-01-01' }, 0],
    ['POST', '/v1/investors/ann/unblock', REASON, seconds('2101-01-01')],
    ['POST', `/v1/wallets/${wallet}/block`, REASON, 0],
    ['POST', `/v1/wallets/${wallet}/unblock`, REASON, seconds('2101-01-01')],
    ['PATCH', '/v1/investors/ann', { kycLevel: 0 }, 0],
  ];
  for (const [method, path, body, expiry] of steps) {
    await write(method, path, body);
    expect([path, await expiryOf(wallet), await kyc.isVerificationSBTValid(wallet)]).toEqual([
      path,
      expiry,
      expiry > 0,
    ]);
  }
});

test('it follows wallets that are linked, unlinked and recovered, and an erasure', async () => {
  const wallets = [await verified('ben'), randomAddress(), randomAddress()];
  const held = async () => (await Promise.all(wallets.map((wallet) => expiryOf(wallet)))).map(Boolean);
  await write('POST', `/v1/investors/ben/wallets/${wallets[1]}/link`, REASON);
  expect(await held()).toEqual([true, true, false]);
  await write('POST', `/v1/investors/ben/wallets/${wallets[0]}/unlink`, REASON);
  expect(await held()).toEqual([false, true, false]);
  await write('POST', '/v1/investors/ben/recoveries', { lost: wallets[1], replacement: wallets[2], ...REASON });
  expect(await held()).toEqual([false, false, true]);
  await issuer.api('PUT', '/v1/retention', { days: 0 });
  await write('POST', '/v1/investors/ben/erasure', {});
  expect(await held()).toEqual([false, false, false]);
});

test('it ends with the KYC, and the worker then burns it', async () => {
  const { timestamp } = await issuer.sandbox.provider.getBlock('latest');
  const expiry = Math.max(timestamp, Math.floor(Date.now() / 1000)) + 4;
  const wallet = await verified('brief', { kycExpiresAt: new Date(expiry * 1000).toISOString() });
  await until('the review', async () => (await expiryOf(wallet)) === 0);
  expect(await kyc.isVerificationSBTValid(wallet)).toBe(false);
  expect(Date.now() / 1000).toBeGreaterThanOrEqual(expiry);
});

test('an import is issued in few transactions, and a revocation overtakes it for good', async () => {
  const rows = Array.from({ length: 450 }, (_, index) => [`bulk-${index}`, randomAddress()]);
  const file = ['ref,wallet,kycLevel,kycExpiresAt', ...rows.map((row) => `${row},1,2099-01-01`)].join('\n');
  const { operation } = await issuer.api('POST', '/v1/imports/investors', Buffer.from(file));
  await issuer.api('PATCH', '/v1/investors/bulk-449', { kycLevel: 0 });
  await settled();
  expect([await expiryOf(rows[448][1]), await expiryOf(rows[449][1])]).toEqual([seconds('2099-01-01'), 0]);
  expect((await issuer.api('GET', `/v1/operations/${operation.id}`)).transactions.length).toBeLessThanOrEqual(8);
  const tasks = await issuer.sandbox.sql(
    `select priority from chain_task where kind = 'sbt.update' and subject = (select id::text from investor where issuer_id = $1 and ref = 'bulk-449') order by id`,
    [issuer.id],
  );
  expect(tasks).toEqual([{ priority: 2 }, { priority: 1 }]);
});

test('a policy can ask for it', async () => {
  const token = await issuer.createToken();
  await issuer.activate(token, policyOf([is('sbt', { contract: kyc.target })]));
  await write('POST', `${token.path}/mints`, { to: early[0], amount: '1' });
  const refused = await issuer.request('POST', `${token.path}/mints`, { to: early[1], amount: '1' });
  expect([refused.status, refused.body.reasons[0].code]).toEqual([422, 'not-eligible']);
});

test('a verification that someone else writes or takes away is put right', async () => {
  const forger = kyc.connect(await secondOperator(issuer)) as Contract;
  const made = randomAddress();
  await mined(
    forger.setVerifications([
      [made, 2n ** 64n - 1n, NEVER],
      [early[0], 0, 0],
    ]),
  );
  await until('the repair', async () => (await expiryOf(made)) === 0 && (await expiryOf(early[0])) > 0);
  const found = (await auditOf(issuer, 'drift.detected')).map(({ details }) => [details.kind, details.subject]);
  expect(found.sort()).toEqual([made, early[0]].sort().map((wallet) => ['sbt.verification', wallet]));
});

test('a KYB follows the type, the country and claims, lasts as long as they do, and can be retired', async () => {
  issuer = await newIssuer();
  const wallet = await issuer.addInvestor('firm', { type: 'organization' });
  const require = [KYC, is('country', { allow: ['DE'] }), is('claim', { topic: 'kyb', attesters: ['notary'] })];
  const kyb = await create({ name: 'Know your business', symbol: 'KYB', investorType: 'organization', require });
  expect(await expiryOf(wallet, kyb)).toBe(0);
  const claim = await write('POST', '/v1/investors/firm/claims', {
    topic: 'kyb',
    attester: 'notary',
    expiresAt: '2050-01-01',
  });
  expect(await expiryOf(wallet, kyb)).toBe(seconds('2050-01-01'));
  const held = [];
  for (const facts of [{ type: 'person' }, { type: 'organization' }, { country: 'FR' }, { country: 'DE' }]) {
    await issuer.api('PATCH', '/v1/investors/firm', facts);
    await settled('KYB');
    held.push(await kyb.isVerificationSBTValid(wallet));
  }
  expect(held).toEqual([false, true, false, true]);
  await write('POST', `/v1/investors/firm/claims/${claim.id}/revoke`, REASON);
  expect(await kyb.isVerificationSBTValid(wallet)).toBe(false);

  await write('POST', '/v1/investors/firm/claims', { topic: 'kyb', attester: 'notary' });
  expect(await write('POST', '/v1/sbts/KYB/retire', REASON)).toMatchObject({ status: 'retired' });
  expect(await kyb.isVerificationSBTValid(wallet)).toBe(false);
  expect((await issuer.api('GET', '/v1/sbts/KYB/holders')).items).toEqual([]);
});

test.each([
  [{ name: 'Two words' }, 'symbol'],
  [{ name: 'X', network: 'nowhere' }, 'network'],
  [{ name: 'X', require: [] }, 'require'],
  [{ name: 'X', require: 'kyc' }, 'require'],
  [{ name: 'X', require: [is('kyc-level', { min: 4 })] }, 'require[0].params.min'],
  [{ name: 'X', require: [KYC, is('sanctions-oracle', { contract: randomAddress() })] }, 'require[1].module'],
  [{ name: 'X', require: [is('max-balance', { max: '1' })] }, 'require[0].module'],
])('%j is refused at %s', async (body, path) => {
  const answer = await issuer.request('POST', '/v1/sbts', body);
  expect([answer.status, answer.body.errors.map((error) => error.path)]).toEqual([400, [path]]);
});

test("a symbol is taken once, and another issuer's SBT is not found", async () => {
  expect((await issuer.request('POST', '/v1/sbts', { name: 'KYB' })).body.code).toBe('sbt-exists');
  const other = await newIssuer();
  expect((await other.request('GET', '/v1/sbts/KYB/holders')).status).toBe(404);
  expect((await other.request('POST', '/v1/sbts/KYB/retire', REASON)).status).toBe(404);
});
