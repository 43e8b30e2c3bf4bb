import { type Contract, type JsonRpcSigner, keccak256, parseEther } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { addLimitsModule, deployTokenF } from '../peers/tokenf.cjs';
import { randomAddress } from '../support/chain';
import { type Issuer, newIssuer } from '../support/issuer';
import { anyone, Attached, mined, REASON, withRules } from './attaching';

const [ALICE, BOB, CAROL, DAVE, NOBODY, NEW_BOB, NEW_CAROL] = Array.from({ length: 7 }, randomAddress);

let issuer: Issuer;
let admin: JsonRpcSigner;
let token: Contract;
let limits: Contract;
let old: Attached;

// One token lives through these tests, in their order.
beforeAll(async () => {
  issuer = await newIssuer();
  admin = await anyone(issuer);
  const suite = await deployTokenF(admin);
  ({ token } = suite);
  limits = await addLimitsModule(suite, 0, parseEther('1000000'));
  for (const wallet of [ALICE, BOB]) await mined(token.mint(wallet, parseEther('1000')));
  for (const [ref, wallet] of Object.entries({ alice: ALICE, bob: BOB, carol: CAROL, dave: DAVE })) {
    await issuer.addInvestor(ref, { wallets: [wallet] });
  }
  old = await Attached.to(issuer, 'tokenf', token);
});

test('its administrator adds the adapter as both kinds of module, and nothing moves until there is a policy', async () => {
  expect(old.answer.decimals).toBe(18);
  expect(JSON.stringify(old.answer.warnings)).toContain(`keeps its module ${limits.target}`);
  await old.sign(old.answer.operation.id, admin);
  const { adapter } = (await old.api('GET')).contracts;
  expect([[...(await token.getKYCModules())], [...(await token.getRegulatoryModules())]]).toEqual([
    [adapter],
    [limits.target, adapter],
  ]);
  expect(await old.attempt(ALICE, BOB, 1)).toEqual(['no-policy']);
});

test('transfers pass and fail as the check says, and the spender is judged', async () => {
  const rules = [
    { module: 'max-holders', params: { max: 2 } },
    { module: 'volume-limit', params: { max: '100' } },
  ];
  await old.activate({ ...withRules(...rules), checkSpender: true });
  expect(await old.attempt(ALICE, BOB, 90)).toEqual([]);
  expect(await old.attempt(ALICE, BOB, 11)).toEqual(['volume-limit']);
  expect(await old.attempt(ALICE, CAROL, 1)).toEqual(['max-holders']);
  expect(await old.attempt(ALICE, NOBODY, 1)).toEqual(['not-eligible', 'max-holders']);

  for (const spender of [NOBODY, DAVE]) await mined((await old.as(ALICE)).approve(spender, parseEther('10')));
  await expect((await old.as(NOBODY)).transferFrom(ALICE, BOB, 1)).rejects.toThrow(/cannot transfer/);
  await mined((await old.as(DAVE)).transferFrom(ALICE, BOB, parseEther('10')));
  expect(await old.attempt(ALICE, BOB, 1)).toEqual(['volume-limit']);
});

test('the adapter mints and burns, and keeps the pause and the frozen amounts that the token lacks', async () => {
  await old.write('POST', '/mints', { to: BOB, amount: '10' });
  await old.write('PUT', `/freezes/${BOB}`, { amount: '5000', ...REASON });
  expect(await old.attempt(BOB, ALICE, 1)).toEqual(['frozen']);
  await old.write('POST', '/pause', REASON);
  await old.write('POST', '/burns', { from: BOB, amount: '10', ...REASON });
  expect(await old.api('GET', `/freezes/${BOB}`)).toMatchObject({ amount: '1100', balance: '1100' });
  await old.write('PUT', `/freezes/${BOB}`, { amount: '1050', ...REASON });
  expect(await old.attempt(BOB, ALICE, 1)).toEqual(['paused']);
  await old.write('POST', '/unpause', REASON);
});

test('counts survive forced transfers and recoveries, through the API and by the agent', async () => {
  await old.write('POST', '/forced-transfers', { from: ALICE, to: CAROL, amount: '500', ...REASON });
  await issuer.api('POST', '/v1/investors/bob/recoveries', { lost: BOB, replacement: NEW_BOB, ...REASON });
  await issuer.api('PATCH', '/v1/investors/carol', { wallets: [CAROL, NEW_CAROL] });
  await old.activate(withRules({ module: 'max-holders', params: { max: 3 } }));
  await expect(token.recovery(CAROL, DAVE)).rejects.toThrow(/transferred reverted/);
  await mined(token.recovery(CAROL, NEW_CAROL));
  expect(await old.holders()).toEqual({ alice: '400', bob: '1100', carol: '500' });
  expect(await old.attempt(NEW_BOB, ALICE, 51)).toEqual(['frozen']);
  expect(await old.attempt(ALICE, DAVE, 1)).toEqual(['max-holders']);

  await mined(token.forcedTransfer(NEW_CAROL, ALICE, parseEther('500')));
  expect(await old.attempt(ALICE, DAVE, 1)).toEqual([]);
  expect((await old.kindsOfTransfers()).slice(-5)).toEqual(['forced', 'recovery', 'recovery', 'forced', 'transfer']);
});

test("a recovery that another module refuses passes over the token, and stops none of the investor's writes", async () => {
  const replacement = randomAddress();
  const key = keccak256(token.interface.getFunction('recovery').selector);
  const topics = [await limits.MAX_TRANSFER_LIMIT_TOPIC()];
  await mined(limits.setMaxTransferLimit(1));
  await mined(limits.addClaimTopics(key, topics));
  const recovery = await issuer.api('POST', '/v1/investors/bob/recoveries', { lost: NEW_BOB, replacement, ...REASON });
  await old.operation(recovery.operation.id, 'confirmed');
  expect(await token.balanceOf(replacement)).toBe(0n);
  expect(await old.drift()).toMatchObject({ kind: 'record', subject: NEW_BOB, actual: { lost: false } });

  await mined(limits.setMaxTransferLimit(parseEther('1000000')));
  await issuer.api('PATCH', '/v1/investors/bob', { accredited: true });
  await old.settle();
  expect(await old.api('GET', `/freezes/${replacement}`)).toMatchObject({ amount: '1050', balance: '1100' });
});

test('a transfer made while the module was out for a moment is noticed, and the holders are counted anew', async () => {
  const { adapter } = (await old.api('GET')).contracts;
  await old.api('PATCH', '/sync', { onDrift: 'report' });
  await mined(token.removeRegulatoryModules([adapter]));
  await mined((await old.as(DAVE)).transfer(ALICE, parseEther('1')));
  await mined(token.addRegulatoryModules([adapter]));
  await old.drift(({ actual }) => actual.lacking.length === 0 && !actual.counted);

  await old.api('PATCH', '/sync', { onDrift: 'repair' });
  await old.settle();
  expect(await old.attempt(ALICE, CAROL, 1)).toEqual([]);
  expect(await old.attempt(ALICE, DAVE, 1)).toEqual(['max-holders']);
});

test('an operator with the agent role adds the modules itself, and mints once the adapter has that role too', async () => {
  const second = (await deployTokenF(admin)).token;
  const [{ operator }] = (await issuer.api('GET', '/v1/networks')).items;
  await mined(second.grantRole(await second.AGENT_ROLE(), operator));
  const attached = await Attached.to(issuer, 'tokenf', second, { symbol: 'TWO' });
  await attached.activate();
  const { attach, contracts } = await attached.api('GET');
  expect(attach.missing).toEqual([expect.stringContaining('grantRole(AGENT_ROLE, adapter)')]);
  expect(await attached.refusal('POST', '/mints', { to: ALICE, amount: '1' })).toEqual([409, 'attachment-incomplete']);

  await mined(second.grantRole(await second.AGENT_ROLE(), contracts.adapter));
  await until('the role to be seen', async () => (await attached.api('GET')).attach.missing.length === 0);
  await attached.write('POST', '/mints', { to: ALICE, amount: '1' });
  await mined(second.revokeRole(await second.AGENT_ROLE(), contracts.adapter));
  await attached.sign((await attached.drift(({ operationId }) => operationId)).operationId, admin);
});
