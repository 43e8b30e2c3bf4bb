import { type Contract, Wallet, id, toBeHex } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { FUNDS, Rig } from '../mirror/rig';
import { type TestChain, randomAddress, startChain } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';
import { KYC, ROLE, auditOf, checkerAt, confirmed, deployFixture, is, mined, optionsOf, policyOf } from './outside';

const SIDE_ID = 31_338;
const T = '/v1/tokens/ACME';
const CLAIM = is('claim', { topic: 'subscribed', attesters: ['agent'] });

const next = Wallet.createRandom();
let rig: Rig;
let side: TestChain;
let issuer: Issuer;
let wallets: string[];
let own: Contract;
let foreign: Contract;

const write = (method: string, path: string, body?: object) => confirmed(issuer, method, path, body);
const sync = () => issuer.api('GET', `${T}/sync`);
const admits = (checker: Contract) => Promise.all(wallets.map((wallet) => checker.isCompliant(wallet)));
const asAdmin = (method: string, body?: object) =>
  rig.api(method, '/v1/admin/networks/side/rotation', body, { key: rig.info.adminKey });

async function settled() {
  const head = await side.provider.getBlockNumber();
  await until('both networks to be in sync', async () => {
    const { inSync, mirrors } = await sync();
    return inSync && mirrors.every(({ indexedBlock }) => indexedBlock >= head);
  });
}

async function activate(policy: object) {
  const { version } = await issuer.api('POST', `${T}/policies`, policy);
  return issuer.request('POST', `${T}/policies/${version}/activate`, {});
}

beforeAll(async () => {
  side = await startChain([`--chain-id=${SIDE_ID}`]);
  rig = await Rig.create(({ operator }) => ({
    GATEHOUSE_NETWORKS: 'main,side',
    GATEHOUSE_NETWORK_SIDE_RPC_URL: side.url,
    GATEHOUSE_NETWORK_SIDE_CHAIN_ID: String(SIDE_ID),
    GATEHOUSE_NETWORK_SIDE_OPERATOR_KEY: operator.privateKey,
    GATEHOUSE_NETWORK_SIDE_CONFIRMATIONS: '1',
    GATEHOUSE_NETWORK_SIDE_NEXT_OPERATORS: next.address,
    GATEHOUSE_NETWORK_SIDE_POLL_MS: '50',
  }));
  await side.rpc('anvil_setBalance', rig.operator.address, FUNDS);
  issuer = await newIssuer(rig);
  await write('POST', '/v1/tokens', { symbol: 'ACME', name: 'Acme', decimals: 0, network: 'main' });
  wallets = [await issuer.addInvestor('ann'), await issuer.addInvestor('ben'), await issuer.addInvestor('cy')];
  for (const ref of ['ann', 'cy'])
    await write('POST', `/v1/investors/${ref}/claims`, { topic: 'subscribed', attester: 'agent', token: 'ACME' });
  await write('POST', '/v1/investors/cy/block', { reason: 'A test' });
});
afterAll(() => Promise.all([rig?.stop(), side?.stop()]));

test('an SBT that exists only at home is an error when the mirror is added', async () => {
  const sbt = await deployFixture(rig.chain.wallets[3], 'Outsider');
  await mined(sbt.behave(id('isVerificationSBTValid(address)').slice(0, 10), [toBeHex(1, 32), false, 0, 0]));
  await activate(policyOf([is('sbt', { contract: sbt.target })]));
  const { body } = await issuer.request('POST', `${T}/mirrors`, { network: 'side' });
  expect(body).toMatchObject({
    status: 422,
    code: 'contract-missing',
    detail: expect.stringContaining(`${sbt.target} has no code on side`),
  });
  expect((await issuer.request('GET', '/v1/registries/side')).status).toBe(404);
  expect((await issuer.request('POST', `${T}/mirrors`, {})).body.errors).toMatchObject([{ path: 'network' }]);
});

test("a mirror on another network gets a registry with the facts, the blocks and the token's own claims", async () => {
  await activate(policyOf([KYC, CLAIM]));
  own = checkerAt((await write('POST', `${T}/mirrors`, { network: 'side' })).address, side.provider);
  const [admin] = side.wallets;
  foreign = await deployFixture(admin, 'SilentChecker', admin.address, rig.operator.address);
  await write('POST', `${T}/mirrors`, { network: 'side', address: foreign.target });
  expect([await admits(own), await admits(foreign)]).toEqual(Array(2).fill([true, false, false]));
  expect((await issuer.request('POST', `${T}/policies/1/activate`, {})).body.code).toBe('contract-missing');
});

test('the token is out of sync while the other network lags', async () => {
  await settled();
  await side.rpc('evm_setAutomine', false);
  await issuer.api('POST', '/v1/investors/ben/claims', { topic: 'subscribed', attester: 'agent', token: 'ACME' });
  const home = checkerAt((await issuer.api('GET', T)).contracts.complianceChecker, rig.chain.provider);
  await until('the claim to be at home', () => home.isCompliant(wallets[1]));
  expect(await sync()).toMatchObject({ inSync: false, pending: 1, mirrors: [{ inSync: false }, { inSync: false }] });
  await side.rpc('evm_setAutomine', true);
  await side.rpc('evm_mine');
  await settled();
  expect(await admits(own)).toEqual([true, true, false]);
});

test('a rotation waits for the foreign checker, and the next key repairs it and writes to ours', async () => {
  await side.rpc('anvil_setBalance', next.address, FUNDS);
  await asAdmin('PUT', { nextOperator: next.address, reason: 'A test' });
  await until('the issuer to be asked', async () => (await auditOf(issuer, 'checker.role-needed')).length === 1);
  await until('the registry to be ready', async () => (await asAdmin('GET')).waiting[0]?.operationId === null);
  expect((await sync()).mirrors.map(({ missing }) => missing)).toEqual([[], [expect.stringContaining(next.address)]]);
  expect((await asAdmin('GET')).ready).toBe(false);
  await mined(foreign.grantRole(ROLE, next.address));
  await until('the rotation to be ready', async () => (await asAdmin('GET')).ready);

  const before = await optionsOf(foreign);
  await rig.stopWorker(rig.workers[0]);
  await mined(foreign.revokeRole(ROLE, rig.operator.address));
  await mined(foreign.grantRole(ROLE, side.wallets[0].address));
  await mined(foreign.setComplianceOptions([[[]]]));
  rig.env.GATEHOUSE_NETWORK_SIDE_OPERATOR_KEY = next.privateKey;
  rig.startWorker();
  await settled();
  expect(await optionsOf(foreign)).toEqual(before);
  await activate(policyOf([KYC, CLAIM], [is('country', { allow: ['FR'] })]));
  wallets.push(await issuer.addInvestor('french', { country: 'FR' }), randomAddress());
  await settled();
  expect([await admits(own), await admits(foreign)]).toEqual(Array(2).fill([true, true, false, true, false]));
});

test('a clearing that a reorg takes away is sent again, and the last removal frees the token of that network', async () => {
  for (const mirror of (await sync()).mirrors) await write('DELETE', `${T}/mirrors/${mirror.id}`);
  await until(
    'the network to be quiet',
    async () => (await issuer.api('GET', '/v1/operations?limit=1')).items[0].status === 'confirmed',
  );
  await side.rpc('evm_setAutomine', false);
  await side.rpc('evm_mine');
  await side.rpc('anvil_reorg', 4, []);
  expect((await optionsOf(foreign)).length).toBe(2);
  expect(await sync()).toMatchObject({ inSync: true, mirrors: [] });
  await side.rpc('evm_setAutomine', true);
  await side.rpc('evm_mine');
  await until(
    'both to be empty again',
    async () => [...(await optionsOf(own)), ...(await optionsOf(foreign))].length === 0,
  );
});
