import { abis, ROLE_IDS } from '@gatehouse/chain';
import { encryptKeystoreJson } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { KYC_ONLY } from '../support/issuer';
import { Platform, reason, T, type Tenant } from './platform';
import { deploySafe, type TestSafe } from './safe';

const R = '/v1/registries/local';
const ROTATION = '/v1/admin/networks/local/rotation';
const OPERATING = ['COMPLIANCE_ADMIN_ROLE', 'OPERATOR_ROLE'];
const limitOf = (max: string) => ({
  ...KYC_ONLY,
  rules: [{ id: 'volume', module: 'volume-limit', params: { max } }],
});

const platform = new Platform();
let safe: TestSafe;
/** One leaves ownership with the worker, and the other hands it to its Safe. */
let kept: Tenant;
let handed: Tenant;
let holder: string;

const address = (index: number) => platform.chain.wallets[index].address;
const handOver = (owner: string) => handed.write('POST', `${R}/hand-over`, { owner, reason });

async function rolesOf(issuer: Tenant): Promise<Record<string, string[]>> {
  const { accounts } = await issuer.api('GET', R);
  return Object.fromEntries(accounts.map(({ account, roles }) => [account, roles.sort()]));
}

/** The operation of the issuer that a rotation waits for. */
function awaitedFrom(issuer: Tenant, action: string): Promise<string> {
  return until('an operation of the rotation', async () => {
    const { waiting } = await platform.api('GET', ROTATION);
    const id = waiting.find(({ issuerId }) => issuerId === issuer.id)?.operationId;
    return id && (await issuer.api('GET', `/v1/operations/${id}`)).action === action && id;
  });
}

beforeAll(async () => {
  await platform.start();
  safe = await deploySafe(platform.chain);
  await platform.startWorker({ OPERATOR_KEY: platform.chain.wallets[0].privateKey });
  [kept, handed] = [await platform.newIssuer(), await platform.newIssuer()];
  holder = address(5);
  for (const issuer of [kept, handed]) {
    await issuer.createToken();
    await issuer.activate(limitOf('100'));
    await issuer.addInvestor('alice', holder);
    await issuer.reaches(await issuer.mint(holder, 1000), 'confirmed');
  }
});
afterAll(() => platform.stop());

test('the worker is the first owner, and grants and revokes roles by itself', async () => {
  const body = { account: randomAddress(), roles: ['OPERATOR_ROLE'], reason };
  await kept.reaches(await kept.write('POST', `${R}/roles/grant`, body), 'confirmed');
  expect((await rolesOf(kept))[body.account]).toEqual(['OPERATOR_ROLE']);
  await kept.reaches(await kept.write('POST', `${R}/roles/revoke`, body), 'confirmed');
  expect(await rolesOf(kept)).toEqual({ [address(0)]: [OPERATING[0], 'DEFAULT_ADMIN_ROLE', OPERATING[1]] });

  const own = await kept.request('POST', `${R}/roles/revoke`, { ...body, account: address(0) });
  expect([own.status, own.body.code]).toEqual([409, 'operator-in-use']);
  expect((await kept.request('GET', '/v1/registries/other')).status).toBe(404);
});

test('a hand-over holds nothing up, and after it is cancelled its file is of no use', async () => {
  const operation = await handOver(safe.address);
  const { signer, changes, file } = await handed.offer(operation);
  expect([signer, changes]).toEqual([safe.address, [expect.stringMatching(/^Accept ownership of the registry/)]]);
  expect(await handed.api('GET', R)).toMatchObject({ owner: address(0), pendingOwner: safe.address });
  const second = await handed.request('POST', `${R}/hand-over`, { owner: randomAddress(), reason });
  expect(second.body).toMatchObject({ code: 'hand-over-under-way', operationId: operation });
  await handed.reaches(await handed.mint(holder, 1), 'confirmed');
  await handed.settle();

  await handed.api('POST', `/v1/operations/${operation}/cancel`, { reason });
  expect((await handed.reaches(operation, 'failed')).failure.code).toBe('cancelled');
  await platform.chain.rpc('evm_increaseTime', 2);
  await expect(safe.execute(file)).rejects.toThrow('revert');
  expect(await handed.api('GET', R)).toMatchObject({ owner: address(0), pendingOwner: null });
});

test('the Safe accepts ownership, also a second time after a reorg, and the worker keeps its roles', async () => {
  const operation = await handOver(safe.address);
  await handed.offer(operation);
  await platform.chain.rpc('evm_increaseTime', 2);
  await platform.chain.rpc('evm_mine');
  expect((await safe.signAll(handed, operation)).status).toBe('confirmed');
  await platform.chain.rpc('anvil_reorg', 1, []);
  await handed.offer(operation);
  expect((await safe.signAll(handed, operation)).status).toBe('confirmed');
  expect(await rolesOf(handed)).toEqual({ [address(0)]: OPERATING, [safe.address]: ['DEFAULT_ADMIN_ROLE'] });
});

test("the administrator's key alone cannot name the next operator", async () => {
  await expect(platform.api('PUT', ROTATION, { nextOperator: address(4), reason })).rejects.toThrow(
    `${address(4)} is not listed in the API's setting GATEHOUSE_NETWORK_LOCAL_NEXT_OPERATORS.`,
  );
  expect((await platform.api('GET', ROTATION)).nextOperator).toBeNull();
});

test('a rotation that is called off takes back what the next key was given', async () => {
  await platform.api('PUT', ROTATION, { nextOperator: address(3), reason });
  const unsigned = await awaitedFrom(handed, 'operator.announced');
  await until('the nomination', async () => (await kept.api('GET', R)).pendingOwner === address(3));
  await platform.api('DELETE', ROTATION);
  expect((await handed.reaches(unsigned, 'failed')).failure.code).toBe('superseded');
  await until('the retraction', async () => (await kept.api('GET', R)).pendingOwner === null);
  expect(Object.keys(await rolesOf(kept))).toEqual([address(0)]);
});

test('the key is rotated to a keystore with work queued and in flight, and rules keep their state', async () => {
  const { chain } = platform;
  const receiver = (await kept.addInvestor('bob')).wallet;
  await kept.settle();
  const token = (await kept.token()).connect(chain.wallets[5]) as Awaited<ReturnType<Tenant['token']>>;
  await (await token.transfer(receiver, 60)).wait();

  expect(await platform.api('PUT', ROTATION, { nextOperator: address(1), reason })).toMatchObject({ ready: false });
  const granting = await awaitedFrom(handed, 'operator.announced');
  expect((await handed.offer(granting)).changes).toHaveLength(2);
  await safe.signAll(handed, granting);
  await until('the registries', async () => (await platform.api('GET', ROTATION)).ready);

  // The first transaction in flight is mined after the switch, and the second never is.
  await chain.rpc('evm_setAutomine', false);
  const work: [Tenant, string][] = [];
  for (const issuer of [kept, handed]) {
    const inFlight = await issuer.mint(holder, 10);
    await issuer.reaches(inFlight, 'submitted');
    work.push(
      [issuer, inFlight],
      [issuer, await issuer.mint(holder, 20)],
      [issuer, await issuer.activate(limitOf('90'))],
    );
  }
  await platform.stopWorker();
  const lastHash = (await handed.reaches(work[3][1], 'submitted')).transactions[0].hash;
  await chain.rpc('anvil_dropTransaction', lastHash);
  await chain.rpc('evm_mine');
  await chain.rpc('anvil_setBalance', address(0), '0x0');
  await chain.rpc('evm_setAutomine', true);
  await platform.startWorker({
    KEYSTORE_FILE: platform.file(
      'key.json',
      await encryptKeystoreJson(chain.wallets[1], ' pass ', { scrypt: { N: 64 } }),
    ),
    KEYSTORE_PASSWORD_FILE: platform.file('password', ' pass \n'),
  });

  for (const [issuer, operation] of work) await issuer.reaches(operation, 'confirmed');
  expect([await kept.balanceOf(holder), await handed.balanceOf(holder)]).toEqual([970, 1031]);
  await expect(token.transfer.staticCall(receiver, 31)).rejects.toThrow('revert');
  await token.transfer.staticCall(receiver, 30);
  expect((await kept.api('POST', `${T}/checks`, { from: holder, to: receiver, amount: '31' })).maxAmount).toBe('30');

  await safe.signAll(handed, await awaitedFrom(handed, 'operator.retired'));
  await until('the retirements', async () => (await platform.api('GET', ROTATION)).waiting.length === 0);
  expect(await rolesOf(kept)).toEqual({ [address(1)]: [OPERATING[0], 'DEFAULT_ADMIN_ROLE', OPERATING[1]] });
  expect(await rolesOf(handed)).toEqual({ [address(1)]: OPERATING, [safe.address]: ['DEFAULT_ADMIN_ROLE'] });
});

test('none of that is drift', async () => {
  expect([...(await kept.audited('drift.')), ...(await handed.audited('drift.'))]).toEqual([]);
});

test('the repair of a role that the owner gave by hand is offered to the owner, while other work goes on', async () => {
  const stranger = randomAddress();
  const data = abis.registry.encodeFunctionData('grantRole', [ROLE_IDS.OPERATOR_ROLE, stranger]);
  await safe.execute({ transactions: [{ to: (await handed.api('GET', R)).address, data }] });
  const repair = await until('the repair', async () => (await handed.api('GET', `${T}/sync`)).drift[0]?.operationId);
  expect((await handed.offer(repair)).changes).toEqual([`Revoke OPERATOR_ROLE from ${stranger}`]);
  await handed.reaches(await handed.mint(holder, 1), 'confirmed');

  await safe.signAll(handed, repair);
  await handed.settle();
  expect(await rolesOf(handed)).not.toHaveProperty(stranger);
});

test('after a lost key, the owner is offered the grants for the new one, and the waiting work then goes on', async () => {
  await platform.stopWorker();
  const mint = await handed.mint(holder, 1);
  await platform.startWorker({ OPERATOR_KEY: platform.chain.wallets[2].privateKey });
  const repair = await until('the repair', async () => (await handed.api('GET', `${T}/sync`)).drift[0]?.operationId);
  await safe.signAll(handed, repair);
  await handed.reaches(mint, 'confirmed');
  await handed.settle();
  expect(await rolesOf(handed)).toEqual({ [address(2)]: OPERATING, [safe.address]: ['DEFAULT_ADMIN_ROLE'] });
});
