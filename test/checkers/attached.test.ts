import { type Contract, type JsonRpcSigner, id, toBeHex } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { type Issuer, type TestToken, newIssuer } from '../support/issuer';
import {
  KYC,
  ROLE,
  auditOf,
  confirmed,
  deployFixture,
  is,
  mined,
  operatorOf,
  optionsOf,
  policyOf,
  stranger,
} from './outside';

const VALID = id('isVerificationSBTValid(address)').slice(0, 10);

let issuer: Issuer;
let admin: JsonRpcSigner;
let operator: string;
let wallets: Record<string, string>;
let attached = 0;

const request = (address: unknown, symbol = `C${++attached}`, by = issuer) =>
  by.request('POST', '/v1/tokens', { symbol, name: 'A checker', attach: { standard: 'compliance-checker', address } });

async function attach(fixture = 'ForeignChecker', options: unknown[][] = []) {
  const checker = await deployFixture(admin, fixture, admin.address, admin.address);
  await mined(checker.grantRole(ROLE, operator));
  if (options.length > 0) await tamper(checker, options);
  const { body } = await request(checker.target);
  await issuer.settle(body);
  return { checker, token: { ...body, path: `/v1/tokens/${body.symbol}` } as TestToken & { warnings: object[] } };
}

const tamper = (checker: Contract, options: unknown[][]) =>
  mined(checker.setComplianceOptions(options.map((sbts) => [sbts])));
const syncOf = (token: TestToken) => issuer.api('GET', `${token.path}/sync`);
const driftOf = (token: TestToken, handling: string, count = 1) =>
  until('the drift', async () => {
    const { drift } = await syncOf(token);
    return drift.length === count && drift.every((each) => each.handling === handling) && drift;
  });

async function outsideSbt(behaviour: object): Promise<string> {
  const sbt = await deployFixture(admin, 'Outsider');
  await mined(sbt.behave(VALID, { answer: toBeHex(1, 32), reverts: false, gasToBurn: 0, padding: 0, ...behaviour }));
  return sbt.target as string;
}

/** Who is admitted, after insisting that the checker and the API agree about everyone. */
async function admitted(checker: Contract, token: TestToken): Promise<string[]> {
  const names = [];
  for (const [name, to] of Object.entries(wallets)) {
    const { allowed } = await issuer.api('POST', `${token.path}/checks`, { operation: 'mint', to, amount: '1' });
    expect([name, await checker.isCompliant(to)]).toEqual([name, allowed]);
    if (allowed) names.push(name);
  }
  return names;
}

beforeAll(async () => {
  issuer = await newIssuer();
  [admin, operator] = await Promise.all([stranger(issuer), operatorOf(issuer)]);
  wallets = {
    german: await issuer.addInvestor('german'),
    american: await issuer.addInvestor('american', { country: 'US' }),
    unverified: await issuer.addInvestor('unverified', { kycLevel: 0 }),
    blocked: await issuer.addInvestor('blocked'),
    nobody: randomAddress(),
  };
  await issuer.api('POST', '/v1/investors/blocked/block', { reason: 'A test' });
});

describe('a checker with only the published ABI', () => {
  let checker: Contract;
  let token: TestToken;
  beforeAll(async () => ({ checker, token } = await attach()));

  test('receives a policy, and follows the next', async () => {
    expect((await issuer.api('GET', token.path)).contracts).toEqual({
      complianceChecker: checker.target,
      identityRegistry: expect.any(String),
    });
    await issuer.activate(token, policyOf([KYC]));
    expect(await admitted(checker, token)).toEqual(['german', 'american']);
    await issuer.activate(token, policyOf([KYC, is('country', { deny: ['US'] })]));
    expect(await admitted(checker, token)).toEqual(['german']);
    const { items } = await issuer.api('GET', `${token.path}/policies`);
    expect(items.filter(({ onChain }) => onChain)).toMatchObject([{ version: 2 }]);
  });

  test('is judged on eligibility alone', async () => {
    const ask = (to: string) =>
      issuer.api('POST', `${token.path}/checks`, { from: wallets.german, to, amount: '1000.5' });
    expect(await ask(await issuer.addInvestor('second'))).toMatchObject({
      allowed: true,
      maxAmount: null,
      policyVersion: 2,
    });
    expect((await ask(wallets.american)).reasons).toMatchObject([{ code: 'not-eligible', party: 'receiver' }]);
  });

  test('refuses rules and controls by name', async () => {
    const rules = [{ id: 'cap', ...is('max-holders', { max: 5 }) }];
    const draft = await issuer.api('POST', `${token.path}/policies`, { ...policyOf([KYC]), rules, checkSpender: true });
    const { status, body } = await issuer.request('POST', `${token.path}/policies/${draft.version}/activate`, {});
    expect([status, body.code, ...body.errors.map(({ path }) => path)]).toEqual([
      422,
      'policy-not-enforceable',
      'rules[0]',
      'checkSpender',
    ]);
    expect(body.detail).toContain('"cap" (max-holders)');
    const reason = 'A test';
    const controls: [string, string, object, string][] = [
      ['POST', 'mints', { to: wallets.german, amount: '1' }, 'mints'],
      ['POST', 'burns', { from: wallets.german, amount: '1', reason }, 'burns'],
      ['POST', 'pause', { reason }, 'pauses'],
      ['PUT', `freezes/${wallets.german}`, { amount: '1', reason }, 'freezes'],
      ['PUT', 'holders/german', { canSendAfter: '2099-01-01' }, 'holder dates'],
    ];
    for (const [method, path, input, name] of controls) {
      const answer = await issuer.request(method, `${token.path}/${path}`, input);
      expect(answer.body).toMatchObject({
        code: 'control-not-supported',
        detail: expect.stringContaining(`takes no ${name}`),
      });
    }
  });

  test('is never aborted by an outside SBT, and gets no empty option', async () => {
    const broken = [
      await outsideSbt({ reverts: true }),
      await outsideSbt({ gasToBurn: 10_000_000 }),
      await outsideSbt({ answer: '0x' }),
      randomAddress(),
    ];
    const asking = (contract: string) => [is('sbt', { contract })];
    await issuer.activate(token, policyOf(...broken.map(asking), [KYC]));
    expect((await optionsOf(checker)).map((sbts) => sbts.length)).toEqual([1, 1, 1, 1, 1]);
    expect(await admitted(checker, token)).toEqual(['german', 'american']);
    await issuer.activate(token, policyOf(asking(await outsideSbt({}))));
    expect(await admitted(checker, token)).toEqual(['german', 'american', 'unverified', 'nobody']);
  });

  test('is put right after tampering', async () => {
    await issuer.activate(token, policyOf([KYC]));
    const before = await optionsOf(checker);
    const { hash } = await tamper(checker, [[]]);
    await issuer.settle(token);
    expect(await optionsOf(checker)).toEqual(before);
    expect(await auditOf(issuer, 'drift.detected')).toMatchObject([
      {
        details: {
          kind: 'checker.options',
          subject: checker.target,
          transactionHash: hash,
          message: expect.stringContaining('admits everybody'),
        },
      },
    ]);
  });

  test('that has revoked the role is reported, and gets the waiting policy once it is granted again', async () => {
    await mined(checker.revokeRole(ROLE, operator));
    const [lost] = await driftOf(token, 'awaiting-decision');
    expect(lost).toMatchObject({
      kind: 'checker.role',
      message: expect.stringContaining(`grantRole(${ROLE}, ${operator})`),
    });
    await until('the token to say so', async () => (await issuer.api('GET', token.path)).attach.missing.length === 1);
    const { operation } = await issuer.api('POST', `${token.path}/policies/2/activate`, {});
    await until('the worker to wait', async () => (await syncOf(token)).trouble?.includes('COMPLIANCE_ADMIN_ROLE'));
    await mined(checker.grantRole(ROLE, operator));
    await issuer.settle(token);
    expect((await issuer.api('GET', `/v1/operations/${operation.id}`)).status).toBe('confirmed');
    expect(await admitted(checker, token)).toEqual(['german']);
  });

  test("is nobody else's, neither attached nor as a mirror", async () => {
    const other = await newIssuer();
    expect((await request(checker.target)).body.code).toBe('contract-attached');
    expect((await request(checker.target, 'MINE', other)).body.code).toBe('contract-attached');
    await other.api('POST', '/v1/tokens', { symbol: 'OWN', name: 'Own', decimals: 0 });
    expect((await other.request('POST', '/v1/tokens/OWN/mirrors', { address: checker.target })).body.code).toBe(
      'contract-attached',
    );
    await other.settle({ symbol: 'OWN' });
    const manager = (await other.api('GET', '/v1/tokens/OWN')).contracts.complianceChecker;
    expect((await request(manager)).body).toMatchObject({
      status: 422,
      detail: expect.stringContaining("a token's manager"),
    });
  });
});

test('tampering that leaves no log is found, and only reported if the issuer wants that', async () => {
  const { checker, token } = await attach('SilentChecker');
  await issuer.activate(token, policyOf([KYC]));
  await issuer.api('PATCH', `${token.path}/sync`, { onDrift: 'report' });
  const wanted = await optionsOf(checker);
  await tamper(checker, [...wanted, []]);
  expect(await driftOf(token, 'reported')).toMatchObject([{ wanted, actual: [...wanted, []], transactionHash: null }]);
  await issuer.api('POST', `${token.path}/sync/decisions`, { decision: 'repair', reason: 'A test' });
  await issuer.settle(token);
  expect(await admitted(checker, token)).toEqual(['german', 'american']);
});

test('present options stay until a policy is active, and can be read in as a draft', async () => {
  const [good, bad] = [await outsideSbt({}), await outsideSbt({ answer: toBeHex(0, 32) })];
  const present = [[good, bad], [], [good]];
  const { checker, token } = await attach('ForeignChecker', present);
  expect(token.warnings).toMatchObject([{ message: expect.stringContaining('empty option 2') }]);
  expect(await optionsOf(checker)).toEqual(present);

  const draft = await issuer.api('POST', `${token.path}/policies/from-checker`);
  const option = (name: string, ...sbts: string[]) => ({
    name,
    require: sbts.map((contract) => is('sbt', { contract })),
  });
  expect(draft.policy).toEqual({ eligibility: [option('option 1', good, bad), option('option 3', good)], rules: [] });
  expect(draft.warnings).toMatchObject([{ message: expect.stringContaining('option 2, which is empty') }]);
  await confirmed(issuer, 'POST', `${token.path}/policies/${draft.version}/activate`, {});
  expect(await admitted(checker, token)).toEqual(['german', 'american', 'unverified', 'nobody']);
  expect((await issuer.request('POST', `${token.path}/policies/from-checker`)).body.code).toBe('options-are-ours');
});

test('attaching says what is missing', async () => {
  const closed = await deployFixture(admin, 'ForeignChecker', admin.address, admin.address);
  const refusals: [unknown, string][] = [
    [randomAddress(), 'has no code on local'],
    [await outsideSbt({}), 'does not answer getComplianceOptions()'],
    [closed.target, `has not given COMPLIANCE_ADMIN_ROLE to the operator ${operator}`],
  ];
  for (const [address, cause] of refusals) {
    expect((await request(address, 'NO')).body).toMatchObject({ status: 422, detail: expect.stringContaining(cause) });
  }
  expect((await issuer.request('GET', '/v1/tokens/NO')).status).toBe(404);
});
