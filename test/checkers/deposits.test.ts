import { Contract } from 'ethers';
import { depositAbi } from '@gatehouse/chain';
import { until } from '../../apps/cli/src/sandbox/wait';
import { keyFrom } from '../access/people';
import { randomAddress } from '../support/chain';
import { type Issuer, type TestToken, newIssuer } from '../support/issuer';
import { WAIT, auditOf, confirmed, mined, secondOperator, stranger } from './outside';

const ROOT = '/v1/deposit-registries';
const REASON = { reason: 'Not from the custodian' };
const many = (count: number, prefix: string) =>
  Array.from({ length: count }, (_, index) => `${prefix}-${index}`.padEnd(62, 'x'));

let issuer: Issuer;
let token: TestToken;
const write = (method: string, path: string, body?: object) => confirmed(issuer, method, path, body);

async function create(name: string, more = {}) {
  const { address } = await write('POST', ROOT, { name, token: token.symbol, ...more });
  return { path: `${ROOT}/${name}`, contract: new Contract(address, depositAbi, issuer.sandbox.provider) };
}

beforeAll(async () => {
  issuer = await newIssuer();
  token = await issuer.createToken();
  await issuer.activate(token);
});

test('investors take addresses, which are listed, and the issuer is warned once as they run out', async () => {
  const hook = await issuer.api('POST', '/v1/webhooks', {
    url: 'https://hooks.example.invalid/',
    events: ['deposit-registry.*'],
  });
  const { path, contract } = await create('quick', { challengePeriod: 0, warnBelow: 3 });
  const refs = ['ann', 'ben', 'cy'];
  const wallets = await Promise.all(refs.map((ref) => issuer.addInvestor(ref)));
  const batch = await write('POST', `${path}/batches`, { addresses: ['one', 'two', 'three'] });
  await until('the batch to unlock', async () => (await issuer.api('GET', path)).available === 3);
  expect(await issuer.api('GET', path)).toMatchObject({
    low: false,
    warnings: [],
    complianceChecker: token.contracts.complianceChecker,
  });
  expect((await issuer.request('POST', `${path}/batches/${batch.id}/challenge`, REASON)).body.code).toBe(
    'batch-unlocked',
  );

  const warnings = [];
  for (const wallet of wallets) {
    await issuer.sandbox.rpc('evm_mine');
    await mined((contract.connect(await issuer.sandbox.impersonate(wallet)) as Contract).registerDepositAddress());
    await issuer.settle();
    const { items } = await issuer.api('GET', `/v1/webhooks/${hook.id}/deliveries`);
    warnings.push(
      items
        .map(({ type }) => type.split('.')[1])
        .filter((type) => type !== 'created')
        .sort(),
    );
  }
  expect(warnings).toEqual([['low'], ['low'], ['exhausted', 'low']]);
  expect(await issuer.api('GET', path)).toMatchObject({
    assigned: 3,
    available: 0,
    low: true,
    warnings: [{ path: 'available' }],
  });

  const first = await issuer.api('GET', `${path}/assignments?limit=2`);
  const second = await issuer.api('GET', `${path}/assignments?cursor=${first.nextCursor}`);
  expect([...first.items, ...second.items]).toMatchObject(
    ['one', 'two', 'three'].map((depositAddress, place) => ({
      index: place + 1,
      depositAddress,
      wallet: wallets[place],
      ref: refs[place],
      confirmed: true,
    })),
  );
  for (const filter of ['ref=ben', 'depositAddress=TWO']) {
    expect((await issuer.api('GET', `${path}/assignments?${filter}`)).items).toMatchObject([{ index: 2 }]);
  }
});

test("a deposit registry or an SBT that is on its way leaves the issuer's tokens in sync", async () => {
  await issuer.settle();
  for (const [path, body] of [
    [ROOT, { name: 'aside', token: token.symbol }],
    [`${ROOT}/aside/batches`, { addresses: many(3, 'aside') }],
    ['/v1/sbts', { name: 'ASIDE' }],
  ] as const) {
    const { operation } = await issuer.api('POST', path, body);
    expect(await issuer.api('GET', `${token.path}/sync`)).toMatchObject({ inSync: true, pending: 0 });
    await until(path, async () => (await issuer.api('GET', `/v1/operations/${operation.id}`)).status === 'confirmed');
  }
});

test('a batch too large for one transaction is added whole, challenged whole, and may be added again', async () => {
  const { path, contract } = await create('large');
  const addresses = many(100, 'large');
  const batch = await write('POST', `${path}/batches`, { addresses });
  expect(batch.operation.transactions.length).toBeGreaterThan(1);
  expect(await issuer.api('GET', `${path}/batches/${batch.id}`)).toMatchObject({
    number: 1,
    size: 100,
    status: 'open',
    addresses,
  });
  expect(await issuer.api('GET', path)).toMatchObject({ available: 0, challengeable: 100, low: false });
  expect((await issuer.request('POST', `${path}/batches`, { addresses: ['new'] })).body.code).toBe('batch-open');

  expect(await write('POST', `${path}/batches/${batch.id}/challenge`, REASON)).toMatchObject({ status: 'withdrawn' });
  expect(await contract.depositAddressesLength()).toBe(1n);
  expect((await issuer.api('POST', `${path}/batches/${batch.id}/challenge`, REASON)).operation).toBeUndefined();
  await write('POST', `${path}/batches`, { addresses: [addresses[7]] });
  const { items } = await issuer.api('GET', `${path}/batches`);
  expect(items).toMatchObject([
    { number: 2, status: 'open' },
    { number: 1, status: 'withdrawn' },
  ]);
});

test('a duplicate is refused by its place: in the batch, across batches, cases and registries', async () => {
  const add = async (name: string, addresses: unknown[]) => {
    const { status, body } = await issuer.request('POST', `${ROOT}/${name}/batches`, { addresses });
    return [status, body.code, ...body.errors.map(({ path }) => path)];
  };
  expect(await add('quick', ['a', 'b', 'A'])).toEqual([400, 'invalid-input', 'addresses[2]']);
  expect(await add('quick', ['a', 'Two'])).toEqual([409, 'duplicate-deposit-address', 'addresses[1]']);
  expect(await add('quick', many(9, 'large'))).toEqual([409, 'duplicate-deposit-address', 'addresses[7]']);
  expect(await add('quick', ['a b', '', 5, 'é'])).toEqual([
    400,
    'invalid-input',
    ...[0, 1, 2, 3].map((at) => `addresses[${at}]`),
  ]);
  expect(await add('quick', many(5001, 'more'))).toEqual([400, 'invalid-input', 'addresses']);
});

test('a batch that is challenged on its way never becomes usable', async () => {
  const { path, contract } = await create('halted');
  const batch = await issuer.api('POST', `${path}/batches`, { addresses: many(2000, 'halted') });
  expect(batch).toMatchObject({ status: 'pending', number: null, size: 2000 });
  await write('POST', `${path}/batches/${batch.id}/challenge`, REASON);
  const operation = await issuer.api('GET', `/v1/operations/${batch.operation.id}`, undefined, WAIT);
  expect(operation).toMatchObject({ status: 'failed', failure: { code: 'cancelled' } });
  expect(await auditOf(issuer, 'operation.failed')).toMatchObject([{ subject: `operation:${operation.id}` }]);
  expect(await contract.depositAddressesLength()).toBe(1n);
  await write('POST', `${path}/batches`, { addresses: many(2, 'halted') });
  expect([...(await contract.getDepositAddresses(1, 10))]).toEqual(many(2, 'halted'));
});

test('a batch added by hand is announced and can be challenged, and a canceller needs no API', async () => {
  const canceller = await stranger(issuer);
  const { path, contract } = await create('watched', { cancellers: [canceller.address] });
  const byHand = contract.connect(await secondOperator(issuer)) as Contract;
  await mined(byHand.addDepositAddresses(['forged']));
  await issuer.settle();
  expect(await auditOf(issuer, 'deposit-batch.detected')).toMatchObject([
    { subject: 'deposit-registry:watched', details: { id: '1', size: 1 } },
  ]);
  expect((await issuer.api('GET', `${path}/batches/1`)).addresses).toEqual(['forged']);
  await write('POST', `${path}/batches/1/challenge`, REASON);

  const batch = await write('POST', `${path}/batches`, { addresses: ['doubtful'] });
  await mined((contract.connect(canceller) as Contract).challengeLatestBatch());
  await issuer.settle();
  expect((await issuer.api('GET', `${path}/batches/${batch.id}`)).status).toBe('withdrawn');
  expect(await write('PATCH', path, { challengePeriod: 60 })).toMatchObject({ challengePeriod: 60 });
  expect(await contract.batchChallengePeriod()).toBe(60n);
});

test('under four eyes a batch and a shorter period wait for a second person, and a challenge does not', async () => {
  const guarded = await newIssuer();
  const { symbol } = await guarded.createToken();
  await confirmed(guarded, 'POST', ROOT, { name: 'guarded', token: symbol });
  const batch = await confirmed(guarded, 'POST', `${ROOT}/guarded/batches`, { addresses: ['first'] });
  for (const name of ['Ann', 'Ben']) await keyFrom(guarded, ['admin'], { name });
  await guarded.api('PATCH', '/v1/four-eyes', { enabled: true });
  await confirmed(guarded, 'POST', `${ROOT}/guarded/batches/${batch.id}/challenge`, REASON);
  const proposed = await guarded.request('POST', `${ROOT}/guarded/batches`, { addresses: ['second'] });
  expect([proposed.status, proposed.body.proposal.needs]).toMatchObject([202, [{ action: 'deposit-batch' }]]);
  expect((await guarded.request('PATCH', `${ROOT}/guarded`, { challengePeriod: 1 })).status).toBe(202);
  expect((await guarded.request('POST', `/v1/tokens/${symbol}/mirrors`, {})).status).toBe(202);
});

test('it can ask any checker, and nothing that is none', async () => {
  const { complianceChecker } = token.contracts;
  const { contract } = await create('direct', { token: undefined, complianceChecker });
  expect(await contract.complianceChecker()).toBe(complianceChecker);
  const codeOf = async (body: object) => (await issuer.request('POST', ROOT, { name: 'bad', ...body })).body.code;
  expect(await codeOf({ complianceChecker: randomAddress() })).toBe('not-a-checker');
  expect(await codeOf({ complianceChecker: token.contracts.token })).toBe('not-a-checker');
  expect(await codeOf({})).toBe('invalid-input');
  expect(await codeOf({ token: token.symbol, complianceChecker })).toBe('invalid-input');
  expect(await codeOf({ token: 'NONE' })).toBe('token-not-found');
  expect(await codeOf({ name: 'direct', token: token.symbol })).toBe('deposit-registry-exists');
  expect((await (await newIssuer()).request('GET', `${ROOT}/direct/assignments`)).status).toBe(404);
});
