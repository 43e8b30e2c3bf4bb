import { type Contract, type JsonRpcSigner, concat, id, toBeHex } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { type Issuer, type TestToken, newIssuer } from '../support/issuer';
import {
  KYC,
  ROLE,
  WAIT,
  auditOf,
  checkerAt,
  confirmed,
  deployFixture,
  is,
  mined,
  operatorOf,
  optionsOf,
  policyOf,
  stranger,
} from './outside';

const GERMANS = policyOf([KYC, is('country', { allow: ['DE'] })]);

let issuer: Issuer;
let token: TestToken;
let admin: JsonRpcSigner;
let operator: string;
let wallets: string[];
let own: { id: string; checker: Contract };
let foreign: { id: string; checker: Contract };

const admits = (checker: Contract) => Promise.all(wallets.map((wallet) => checker.isCompliant(wallet)));
const sync = () => issuer.api('GET', `${token.path}/sync`);

async function add(body: object) {
  const mirror = await confirmed(issuer, 'POST', `${token.path}/mirrors`, body);
  return { ...mirror, checker: checkerAt(mirror.address, admin) };
}

beforeAll(async () => {
  issuer = await newIssuer();
  [admin, operator, token] = await Promise.all([stranger(issuer), operatorOf(issuer), issuer.createToken()]);
  wallets = [
    await issuer.addInvestor('german'),
    await issuer.addInvestor('french', { country: 'FR' }),
    randomAddress(),
  ];
});

test('a mirror of a token without a policy admits nobody, whatever it admitted before', async () => {
  const open = await deployFixture(admin, 'ForeignChecker', admin.address, admin.address);
  await mined(open.setComplianceOptions([[[]]]));
  const refused = await issuer.request('POST', `${token.path}/mirrors`, { address: open.target });
  expect([refused.status, refused.body.code]).toEqual([422, 'operator-lacks-rights']);
  await mined(open.grantRole(ROLE, operator));
  const added = await add({ address: open.target });
  expect(added.warnings.map(({ path }) => path)).toEqual(['address', 'symbol']);
  expect(await admits(open)).toEqual([false, false, false]);
  foreign = added;
});

test('mirrors follow each activation and each fact, and the sync shows them', async () => {
  await issuer.activate(token, policyOf([KYC]));
  own = await add({ network: 'local' });
  expect([await admits(own.checker), await admits(foreign.checker)]).toEqual(Array(2).fill([true, true, false]));
  const { version } = await issuer.api('POST', `${token.path}/policies`, GERMANS);
  await confirmed(issuer, 'POST', `${token.path}/policies/${version}/activate`, {});
  expect([await admits(own.checker), await admits(foreign.checker)]).toEqual(Array(2).fill([true, false, false]));
  await confirmed(issuer, 'PATCH', '/v1/investors/french', { country: 'DE' });
  expect(await admits(foreign.checker)).toEqual([true, true, false]);

  const shown = { network: 'local', status: 'following', inSync: true, policyVersion: 2, missing: [] };
  const mirrors = [
    { ...shown, id: foreign.id, deployedByGatehouse: false },
    { ...shown, id: own.id, deployedByGatehouse: true },
  ];
  expect(await sync()).toMatchObject({ inSync: true, mirrors });
  const first = await issuer.api('GET', `${token.path}/mirrors?limit=1`);
  const second = await issuer.api('GET', `${token.path}/mirrors?cursor=${first.nextCursor}`);
  expect([...first.items, ...second.items]).toMatchObject(mirrors);
  await expect(own.checker.setComplianceOptions([])).rejects.toThrow();
});

test('a policy whose SBT has no code is refused, at once or scheduled, and changes nothing', async () => {
  const { version } = await issuer.api(
    'POST',
    `${token.path}/policies`,
    policyOf([KYC], [is('sbt', { contract: randomAddress() })]),
  );
  for (const body of [{}, { at: '2090-01-01' }]) {
    const refused = await issuer.request('POST', `${token.path}/policies/${version}/activate`, body);
    expect(refused.body).toMatchObject({
      status: 422,
      code: 'contract-missing',
      errors: [{ path: 'eligibility[1].require[0].params.contract' }],
    });
  }
  expect((await issuer.api('GET', token.path)).policyVersion).toBe(2);
});

test('a mirror that cannot be written to holds up no mint, keeps the token out of sync, and catches up', async () => {
  await mined(foreign.checker.revokeRole(ROLE, operator));
  await confirmed(issuer, 'PATCH', '/v1/investors/french', { country: 'FR' });
  const { operation } = await issuer.api('POST', `${token.path}/policies/1/activate`, {}, WAIT);
  expect(operation).toMatchObject({ status: 'failed', failure: { code: 'operator-lacks-rights' } });
  await confirmed(issuer, 'POST', `${token.path}/mints`, { to: wallets[1], amount: '1' });
  const behind = await sync();
  expect(behind).toMatchObject({
    inSync: false,
    mirrors: [{ inSync: false, missing: [expect.any(String)] }, { inSync: true }],
  });
  expect(behind.drift.map(({ kind }) => kind).sort()).toEqual(['checker.options', 'checker.role']);
  expect((await issuer.request('DELETE', `${token.path}/mirrors/${foreign.id}`)).body.code).toBe(
    'mirror-not-clearable',
  );

  await mined(foreign.checker.grantRole(ROLE, operator));
  await issuer.settle();
  expect(await admits(foreign.checker)).toEqual([true, true, false]);
});

test('removal empties a mirror, which can be added again, but not by another issuer', async () => {
  const removed = await confirmed(issuer, 'DELETE', `${token.path}/mirrors/${own.id}`);
  expect(removed).toMatchObject({ status: 'cleared', warnings: [] });
  expect(await admits(own.checker)).toEqual([false, false, false]);
  expect((await sync()).mirrors).toMatchObject([{ id: foreign.id }]);
  expect((await issuer.api('DELETE', `${token.path}/mirrors/${own.id}`)).operation).toBeUndefined();

  const other = await newIssuer();
  const attach = { standard: 'compliance-checker', address: own.checker.target };
  expect((await other.request('POST', '/v1/tokens', { symbol: 'X', name: 'X', attach })).body.code).toBe(
    'contract-attached',
  );
  expect((await other.request('GET', `${token.path}/mirrors/${own.id}`)).status).toBe(404);
  own = await add({ address: own.checker.target });
  expect(await admits(own.checker)).toEqual([true, true, false]);
  expect((await issuer.request('POST', `${token.path}/mirrors`, { address: own.checker.target })).body.code).toBe(
    'contract-attached',
  );
});

test('a mirror that is removed with its options says that they go stale, and is left alone', async () => {
  const options = await optionsOf(foreign.checker);
  const released = await issuer.api('DELETE', `${token.path}/mirrors/${foreign.id}?keepOptions=true`);
  expect(released).toMatchObject({
    status: 'released',
    warnings: [{ message: expect.stringContaining('no longer follow the policy') }],
  });
  expect(await auditOf(issuer, 'mirror.released')).toMatchObject([
    { details: { address: foreign.checker.target, options } },
  ]);
  await confirmed(issuer, 'POST', `${token.path}/policies/2/activate`, {});
  await until('the sync', async () => (await sync()).inSync);
  expect(await optionsOf(foreign.checker)).toEqual(options);
  expect(await admits(own.checker)).toEqual([true, false, false]);
});

test('a checker that takes options and does not keep them fails the operation, and is not written to for ever', async () => {
  const liar = await deployFixture(admin, 'Outsider');
  const answers = {
    'getComplianceOptions()': concat([toBeHex(32, 32), toBeHex(0, 32)]),
    'hasRole(bytes32,address)': toBeHex(1, 32),
  };
  for (const [signature, answer] of Object.entries(answers))
    await mined(liar.behave(id(signature).slice(0, 10), [answer, false, 0, 0]));
  await issuer.api('PATCH', `${token.path}/sync`, { onDrift: 'report' });
  const added = await issuer.api('POST', `${token.path}/mirrors`, { address: liar.target }, WAIT);
  expect(added).toMatchObject({
    inSync: false,
    operation: { status: 'failed', failure: { code: 'options-not-kept' } },
  });
  expect(added.operation.transactions).toHaveLength(2);
  expect(await sync()).toMatchObject({
    inSync: false,
    drift: [{ kind: 'checker.options', subject: liar.target, actual: [] }],
  });
  await confirmed(issuer, 'DELETE', `${token.path}/mirrors/${added.id}`);
  await issuer.settle();
});
