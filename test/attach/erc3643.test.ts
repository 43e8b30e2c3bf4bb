import { Contract, type JsonRpcSigner } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { addWalletKey, deployTrex, onboard } from '../peers/trex.cjs';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { type Issuer, KYC_ONLY, newIssuer } from '../support/issuer';
import { anyone, Attached, mined, REASON, withRules } from './attaching';

const [ALICE, ALICE_2, BOB, CAROL, DAVE, ERIN, NEW_BOB, NEW_CAROL] = Array.from({ length: 8 }, randomAddress);
const KYC_UNTIL = '2099-01-01T00:00:00Z';

let issuer: Issuer;
let owner: JsonRpcSigner;
let suite: Json;
let identities: Contract[];
let refs: Record<'alice' | 'bob' | 'carol' | 'dave', string>;
let old: Attached;

// One token lives through these tests, in their order.
beforeAll(async () => {
  issuer = await newIssuer();
  owner = await anyone(issuer);
  suite = await deployTrex(owner, { decimals: 2 });
  ({ identities } = await onboard(suite, [
    { wallets: [ALICE, ALICE_2], country: 276 },
    { wallets: [BOB], country: 840 },
    { wallets: [CAROL], country: 250 },
    { wallets: [DAVE], country: 42, verified: false },
  ]));
  const [alice, bob, carol, dave] = identities.map(({ target }) => String(target).toLowerCase());
  refs = { alice, bob, carol, dave };
  await mined(suite.token.batchMint([ALICE, ALICE_2, BOB], [100_000, 5000, 20_000]));
  await mined(suite.token.freezePartialTokens(BOB, 18_000));
  await mined(suite.token.unfreezePartialTokens(BOB, 3000));
  old = await Attached.to(issuer, 'erc3643', suite.token);
});

test("attaching says what is missing, and reads the token's history while its owner has not signed", async () => {
  expect(old.answer).toMatchObject({ decimals: 2, attach: { standard: 'erc3643', address: suite.token.target } });
  expect(old.answer.attach.missing.join()).toMatch(/addAgent.*setCompliance.*setIdentityRegistry/);
  await old.operation(old.answer.operation.id, 'awaiting-signature');
  expect(await old.holders()).toEqual({ [ALICE]: '1000', [ALICE_2]: '50', [BOB]: '200' });
  expect(await old.api('GET', `/freezes/${BOB}`)).toMatchObject({ amount: '150' });
  expect(await old.api('GET', '/sync')).toMatchObject({ inSync: false, drift: [] });
  expect(await old.refusal('POST', '/mints', { to: ALICE, amount: '1' })).toEqual([409, 'attachment-incomplete']);
  expect(await old.refusal('POST', '/pause', REASON)).toEqual([409, 'attachment-incomplete']);
});

test('its investors are imported by ONCHAINID, with their countries, and KYC for those it verifies', async () => {
  const options = { kycExpiresAt: KYC_UNTIL };
  expect(await old.api('POST', '/investor-imports', { ...options, dryRun: true })).toMatchObject({ created: 4 });
  expect((await issuer.api('GET', '/v1/investors')).items).toEqual([]);

  expect(await old.api('POST', '/investor-imports', options)).toMatchObject({
    created: 4,
    skipped: 0,
    nextBlock: null,
    warnings: [{ path: refs.dave, message: 'has no country: the registry gives 42, which is no ISO 3166 number' }],
  });
  const investor = (ref: string) => issuer.api('GET', `/v1/investors/${ref}`);
  expect(await investor(refs.alice)).toMatchObject({ wallets: [ALICE, ALICE_2], country: 'DE', kycLevel: 1 });
  expect(await investor(refs.bob)).toMatchObject({ country: 'US', kycExpiresAt: KYC_UNTIL });
  expect(await investor(refs.dave)).toMatchObject({ country: null, kycLevel: 0 });
  expect(await old.api('POST', '/investor-imports', options)).toMatchObject({ created: 0, updated: 0, unchanged: 4 });
});

test('a policy that judges the spender is refused, by name', async () => {
  const { version, warnings } = await old.api('POST', '/policies', { ...KYC_ONLY, checkSpender: true });
  expect(warnings).toContainEqual(expect.objectContaining({ path: 'checkSpender' }));
  for (const body of [{}, { at: KYC_UNTIL }]) {
    expect(await old.refusal('POST', `/policies/${version}/activate`, body)).toEqual([422, 'policy-not-enforceable']);
  }
});

test('once the owner has signed, transfers pass and fail as the check says', async () => {
  const { version } = await old.api(
    'POST',
    '/policies',
    withRules({ module: 'max-holders', params: { max: 2 } }, { module: 'volume-limit', params: { max: '100' } }),
  );
  await old.write('POST', `/policies/${version}/activate`, {});
  const changes = await old.sign(old.answer.operation.id, owner);
  expect(changes.join()).toMatch(/an agent.*the compliance.*the identity registry/);
  await old.settle();

  const { contracts, attach } = await old.api('GET');
  expect(attach.missing).toEqual([]);
  expect(contracts).toMatchObject({
    token: suite.token.target,
    complianceChecker: await suite.token.compliance(),
    identityRegistry: await suite.token.identityRegistry(),
  });
  expect(await old.attempt(ALICE, BOB, 60)).toEqual([]);
  expect(await old.attempt(ALICE_2, BOB, 41)).toEqual(['volume-limit']);
  expect(await old.attempt(ALICE, CAROL, 1)).toEqual(['max-holders']);
  expect(await old.attempt(ALICE, DAVE, 1)).toEqual(['not-eligible', 'max-holders']);
  expect(await old.attempt(BOB, ALICE, 111)).toEqual(['frozen', 'volume-limit']);
});

test("mints and controls go through the token's agent functions", async () => {
  await old.write('POST', '/mints', { to: BOB, amount: '0.5' });
  await old.write('POST', '/burns', { from: BOB, amount: '0.5', ...REASON });
  await old.write('PUT', `/freezes/${BOB}`, { amount: '10', ...REASON });
  expect(await suite.token.getFrozenTokens(BOB)).toBe(1000n);
  expect(await old.refusal('PUT', `/freezes/${BOB}`, { amount: '260.01', ...REASON })).toEqual([
    422,
    'control-not-supported',
  ]);
  await old.write('POST', '/pause', REASON);
  expect(await old.attempt(ALICE, BOB, 1)).toEqual(['paused']);
  await old.write('POST', '/unpause', REASON);
  expect(await suite.token.paused()).toBe(false);
});

test("a wallet that the token's own agent freezes counts as blocked", async () => {
  await mined(suite.token.setAddressFrozen(BOB, true));
  expect(await old.attempt(ALICE, BOB, 1)).toEqual(['blocked']);
  await mined(suite.token.setAddressFrozen(BOB, false));
  expect(await old.attempt(ALICE, BOB, 1)).toEqual([]);
});

test('counts survive forced transfers and recoveries, through the API and by the agent', async () => {
  await issuer.addInvestor('erin', { wallets: [ERIN] });
  await old.write('POST', '/forced-transfers', { from: ALICE, to: CAROL, amount: '500', ...REASON });
  await issuer.api('POST', `/v1/investors/${refs.bob}/recoveries`, { lost: BOB, replacement: NEW_BOB, ...REASON });
  await old.settle();
  expect(await suite.token.getFrozenTokens(NEW_BOB)).toBe(1000n);

  await addWalletKey(identities[2], NEW_CAROL);
  await mined(suite.token.recoveryAddress(CAROL, NEW_CAROL, identities[2]));
  expect(await old.attempt(NEW_CAROL, ALICE, 1)).toEqual(['not-eligible']);
  await issuer.api('POST', `/v1/investors/${refs.carol}/recoveries`, {
    lost: CAROL,
    replacement: NEW_CAROL,
    ...REASON,
  });
  await old.settle();
  expect(await old.holders()).toEqual({ [refs.alice]: '489', [refs.bob]: '261', [refs.carol]: '500' });

  await old.activate(withRules({ module: 'max-holders', params: { max: 3 } }));
  expect(await old.attempt(ALICE, ERIN, 1)).toEqual(['max-holders']);
  await mined(suite.token.forcedTransfer(NEW_CAROL, ALICE, 50_000));
  expect(await old.attempt(ALICE, ERIN, 1)).toEqual([]);
  expect(await old.attempt(ALICE, NEW_CAROL, 1)).toEqual(['max-holders']);
  expect((await old.kindsOfTransfers()).slice(-5)).toEqual(['forced', 'recovery', 'recovery', 'forced', 'transfer']);
});

test('an owner who points the token elsewhere is asked to undo that, and the holders are counted anew', async () => {
  const { adapter } = (await old.api('GET')).contracts;
  await mined(suite.token.removeAgent(adapter));
  await mined(suite.token.setCompliance(suite.compliance));
  await mined((await old.as(ERIN)).transfer(ALICE, 100));
  const drift = await old.drift(({ actual, operationId }) => actual.lacking.length === 2 && operationId);
  expect(drift).toMatchObject({
    kind: 'attachment',
    handling: 'repairing',
    actual: { lacking: ['agent', 'compliance'] },
  });
  await until('the missing calls', async () => (await old.api('GET')).attach.missing.length === 2);

  await old.sign(drift.operationId, owner);
  await old.settle();
  expect(await old.attempt(ALICE, NEW_CAROL, 1)).toEqual([]);
  expect(await old.attempt(ALICE, ERIN, 1)).toEqual(['max-holders']);
});

test('an owner may withhold the agent role: the policy holds, and what needs the role says so', async () => {
  const { token } = await deployTrex(owner, { platform: suite.platform });
  const governed = await Attached.to(issuer, 'erc3643', token, { symbol: 'NOAGENT' });
  const { id } = governed.answer.operation;
  const { calls } = await governed.operation(id, 'awaiting-signature');
  expect(
    calls.map(({ signer, to, data }: Json) => [signer, to, token.interface.parseTransaction({ data }).name]),
  ).toEqual(['addAgent', 'setCompliance', 'setIdentityRegistry'].map((name) => [owner.address, token.target, name]));
  for (const { to, data } of calls.slice(1).reverse()) await mined(owner.sendTransaction({ to, data }));
  expect((await governed.operation(id, 'confirmed')).calls).toEqual([]);
  await governed.activate();
  await mined(token.mint(ALICE, 5));
  expect(await governed.attempt(ALICE, DAVE, 1)).toEqual(['not-eligible']);
  expect(await governed.refusal('POST', '/mints', { to: ALICE, amount: '1' })).toEqual([409, 'attachment-incomplete']);

  await mined(owner.sendTransaction({ to: calls[0].to, data: calls[0].data }));
  await until('the agent role', async () => (await governed.api('GET')).attach.missing.length === 0);
  await governed.write('POST', '/mints', { to: ALICE, amount: '1' });
});

test("the adapter shows options and the operator's role, and is still no checker for another issuer to attach", async () => {
  const attach = { standard: 'compliance-checker', address: (await old.api('GET')).contracts.adapter };
  const { body } = await (await newIssuer()).request('POST', '/v1/tokens', { symbol: 'GATE', name: 'Gate', attach });
  expect(body).toMatchObject({ status: 422, detail: expect.stringContaining('does not take setComplianceOptions') });
});

test('a paused token that the operator owns needs no signature, is no drift, and goes to one issuer only', async () => {
  const { token, compliance } = await deployTrex(owner, { platform: suite.platform, paused: true });
  const [{ operator }] = (await issuer.api('GET', '/v1/networks')).items;
  await mined(token.transferOwnership(operator));
  const owned = await Attached.to(issuer, 'erc3643', token, { symbol: 'OWNED' });
  await owned.activate();
  expect(await owned.api('GET')).toMatchObject({ paused: true, attach: { missing: [] } });
  expect(await token.compliance()).not.toBe(compliance.target);
  await owned.write('POST', '/unpause', REASON);
  await owned.write('POST', '/mints', { to: ALICE, amount: '5' });
  expect(await token.balanceOf(ALICE)).toBe(5n);

  const body = { symbol: 'MINE', name: 'Mine', attach: { standard: 'erc3643', address: token.target } };
  for (const other of [issuer, await newIssuer()]) {
    expect(await other.request('POST', '/v1/tokens', body)).toMatchObject({
      status: 409,
      body: { code: 'contract-attached' },
    });
  }
});
