import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Json } from '../../support/client';
import { ROOT } from '../../support/gatehouse';
import { type Issuer, KYC_ONLY, newIssuer } from '../../support/issuer';
import { Sandbox } from '../../support/sandbox';
import { faultsOf, Market, outcomeOf, reason } from './market';
import { withOtherApi } from './other-api';

const PACKAGE = join(ROOT, 'examples/cooling-off');
const POLICY = { ...KYC_ONLY, rules: [{ module: 'cooling-off', params: { seconds: 3600 } }] };

let sandbox: Sandbox;
let market: Market;
let other: Issuer;
beforeAll(async () => {
  execFileSync(process.execPath, [join(PACKAGE, 'build.js')]);
  sandbox = await Sandbox.start({ env: { GATEHOUSE_MODULES: PACKAGE } });
  market = await Market.open({ sandbox });
  other = await newIssuer(sandbox);
});
afterAll(() => sandbox?.stop());

const administer = (route: string, body: object) =>
  sandbox.request('POST', `/v1/admin/modules/${route}`, body, { key: sandbox.info.adminKey });
const statusIn = ({ items }: Json) => items.find(({ name }: Json) => name === 'cooling-off')?.status;
const statusFor = async (issuer: Issuer) => statusIn(await issuer.api('GET', '/v1/modules'));

// These tests follow one module through its life, in order.
test('an installed module is unknown to issuers, who cannot register it themselves', async () => {
  expect(await statusFor(market.issuer)).toBeUndefined();
  expect(Object.keys(faultsOf(await market.request('POST', 'policies', POLICY)))).toEqual(['rules[0].module']);
  const attempt = await market.issuer.request('POST', '/v1/admin/modules/cooling-off/register', {
    issuerId: market.issuer.id,
  });
  expect(attempt.status).toBe(403);
  expect(outcomeOf(await administer('lockup/verify', {}))).toBe('404 module-not-found');
  expect(outcomeOf(await administer('cooling-off/register', { issuerId: crypto.randomUUID() }))).toBe(
    '404 issuer-not-found',
  );
});

test('the issuer that it is registered for uses it, and the chain refuses by it', async () => {
  const { issuer, token, ann, ben } = market;
  const { body } = await administer('cooling-off/register', { issuerId: issuer.id });
  expect(body).toMatchObject({ name: 'cooling-off', verified: false, issuers: [issuer.id] });
  expect([await statusFor(issuer), await statusFor(other)]).toEqual(['unverified', undefined]);

  await issuer.activate(token, POLICY);
  await market.mint(ann, '10');
  await market.transfer(ann, ben, 100n);
  const sentAt = Date.parse((await market.walk('transfers')).at(-1).at);
  const check = await market.check(ann, ben, '1');
  expect(check.reasons).toMatchObject([{ code: 'cooling-off', rule: 'cooling-off' }]);
  expect(Date.parse(check.allowedFrom)).toBe(sentAt + 3_600_000);
  await expect(market.transfer(ann, ben, 100n)).rejects.toMatchObject({
    data: expect.stringContaining(Buffer.from('cooling-off').toString('hex')),
  });
});

test('verifying it opens it to all, once', async () => {
  expect(outcomeOf(await administer('cooling-off/verify', { codeHash: `0x${'0'.repeat(64)}` }))).toBe(
    '409 module-changed',
  );
  const { codeHash } = (await administer('cooling-off/verify', {})).body;
  expect((await administer('cooling-off/verify', { codeHash })).body.verified).toBe(true);
  expect(await statusFor(other)).toBe('verified');
  expect(
    await sandbox.sql(`select action, details from audit_entry where subject = 'module:cooling-off' order by id`),
  ).toEqual([
    { action: 'module.registered', details: { codeHash } },
    { action: 'module.verified', details: { codeHash } },
  ]);
});

test('with other code it is unverified again, and judges nothing for those who relied on that', async () => {
  const wallet = await other.addInvestor('ann');
  const token = await other.createToken();
  await other.activate(token, POLICY);
  const changed = join(sandbox.dir, 'changed.js');
  writeFileSync(
    changed,
    `const [original] = require(${JSON.stringify(PACKAGE)}).modules;
     exports.modules = [{ ...original, bytecode: original.bytecode + '00' }];`,
  );
  await withOtherApi(sandbox, { GATEHOUSE_MODULES: changed }, async (client) => {
    expect(statusIn(await client(market.issuer.apiKey).api('GET', '/v1/modules'))).toBe('unverified');
    expect(statusIn(await client(other.apiKey).api('GET', '/v1/modules'))).toBeUndefined();
    const check = { operation: 'mint', to: wallet, amount: '1' };
    expect(outcomeOf(await client(other.apiKey).request('POST', `${token.path}/checks`, check))).toBe(
      '503 module-unavailable',
    );
  });
});

test('once it is gone nothing is allowed by its policy, and the issuer can still burn and move on', async () => {
  const { issuer, token, ann, ben } = market;
  await withOtherApi(sandbox, {}, async (client) => {
    const post = (route: string, body: object) =>
      client(issuer.apiKey).request<Json>('POST', `${token.path}/${route}`, body);
    const move = { from: ben, to: ann, amount: '1' };
    const refused = await post('checks', move);
    expect([outcomeOf(refused), refused.body.detail]).toEqual([
      '503 module-unavailable',
      expect.stringContaining('cooling-off'),
    ]);
    expect(outcomeOf(await post('burns', { from: ann, amount: '1', reason }))).toBe('201');
    await post('policies/1/activate', {});
    expect((await post('checks', move)).body.allowed).toBe(true);
    expect(outcomeOf(await post('policies/2/activate', {}))).toBe('503 module-unavailable');
  });
});

test('a package that cannot be loaded stops the process, and the message names the setting', async () => {
  await expect(withOtherApi(sandbox, { GATEHOUSE_MODULES: './no-such-package' }, async () => {})).rejects.toThrow(
    /code [1-9][^]*GATEHOUSE_MODULES names "\.\/no-such-package", which cannot be used/,
  );
});
