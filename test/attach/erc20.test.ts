import { type Contract, type JsonRpcSigner, MaxUint256, ZeroAddress } from 'ethers';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import { anyone, Attached, deployPlainToken, mined, REASON, withRules } from './attaching';

const [ALICE, BOB, CAROL, NOBODY] = Array.from({ length: 4 }, randomAddress);
const codesOf = (items: Json[]) => items.map(({ reasons }) => reasons.map(({ code }: Json) => code).join());

let issuer: Issuer;
let deployer: JsonRpcSigner;
let token: Contract;
let watched: Attached;

// One token lives through these tests, in their order.
beforeAll(async () => {
  issuer = await newIssuer();
  deployer = await anyone(issuer);
  token = await deployPlainToken(deployer);
  await mined(token.mint(ALICE, 100_000));
  for (const [ref, wallet] of Object.entries({ alice: ALICE, bob: BOB, carol: CAROL })) {
    await issuer.addInvestor(ref, { wallets: [wallet] });
  }
  watched = await Attached.to(issuer, 'erc20', token);
  await mined((await watched.as(ALICE)).transfer(NOBODY, 100));
  await watched.settle();
});

async function refusalOf(attach: object, more: object = {}) {
  const { status, body } = await issuer.request('POST', '/v1/tokens', { symbol: 'BAD', name: 'Bad', attach, ...more });
  return [status, ...body.errors.map(({ path, message }: Json) => `${path} ${message}`)];
}

test('a contract that does not fit is refused, with what it lacks', async () => {
  const { identityRegistry } = (await watched.api('GET')).contracts;
  const erc20 = { standard: 'erc20', address: token.target };
  expect(await refusalOf({ ...erc20, address: NOBODY })).toEqual([422, 'attach.address has no code on local']);
  expect(await refusalOf({ ...erc20, address: identityRegistry })).toEqual([
    422,
    'attach.address is not an ERC-20 token, as it does not answer totalSupply(), balanceOf(address)',
  ]);
  expect(await refusalOf({ ...erc20, standard: 'erc3643' })).toEqual([
    422,
    expect.stringContaining('identityRegistry(), compliance()'),
  ]);
  expect(await refusalOf({ ...erc20, standard: 'tokenf' })).toEqual([422, expect.stringContaining('getKYCModules()')]);
  expect(await refusalOf({ ...erc20, address: (await deployPlainToken(deployer, 19)).target })).toEqual([
    422,
    'attach.address has 19 decimals, and the most is 18',
  ]);
  expect(await refusalOf(erc20, { decimals: 3 })).toEqual([400, "decimals must be left out, or be the contract's 2"]);
  expect(await refusalOf({ ...erc20, fromBlock: 2 ** 50 })).toEqual([
    400,
    expect.stringContaining('above the newest block'),
  ]);
  const fromBlock = await issuer.sandbox.provider.getBlockNumber();
  expect(await refusalOf({ ...erc20, fromBlock })).toEqual([
    400,
    expect.stringContaining('the supply was already 1000'),
  ]);
});

test('a token without decimals() takes them from the request', async () => {
  const bare = await deployPlainToken(deployer, 255);
  const attach = { standard: 'erc20', address: bare.target };
  expect(await refusalOf(attach)).toEqual([400, 'decimals is required, as the contract does not answer decimals()']);
  const attached = await issuer.api('POST', '/v1/tokens', { symbol: 'BARE', name: 'Bare', decimals: 3, attach });
  expect(attached.decimals).toBe(3);
});

test('mints, controls and rules that need a contract are refused at once', async () => {
  const refused = [
    ['POST', '/mints', { to: ALICE, amount: '1' }],
    ['POST', '/burns', { from: ALICE, amount: '1', ...REASON }],
    ['POST', '/forced-transfers', { from: ALICE, to: BOB, amount: '1', ...REASON }],
    ['PUT', `/freezes/${ALICE}`, { amount: '1', ...REASON }],
    ['POST', '/pause', REASON],
    ['POST', '/holders/alice/lockups', { amount: '1', start: '2030-01-01', duration: 60 }],
  ] as const;
  for (const [method, route, body] of refused) {
    expect(await watched.refusal(method, route, body)).toEqual([422, 'control-not-supported']);
  }
  expect(await watched.refusal('POST', '/investor-imports', {})).toEqual([409, 'no-identity-registry']);
  const { version } = await watched.api('POST', '/policies', withRules({ id: 'founders', module: 'lockup' }));
  const { status, body } = await issuer.request('POST', `${watched.token.path}/policies/${version}/activate`, {});
  expect([status, body.errors]).toEqual([
    422,
    [{ path: 'rules[0]', message: expect.stringContaining('"founders" (lockup)') }],
  ]);
});

test('a transfer that the policy would have refused is listed and exported, and earlier ones are not', async () => {
  const version = await watched.activate();
  await mined((await watched.as(ALICE)).transfer(BOB, 100));
  const { hash, blockNumber } = await mined((await watched.as(ALICE)).transfer(NOBODY, 250));
  const expected = {
    kind: 'transfer',
    operation: 'transfer',
    from: ALICE,
    to: NOBODY,
    amount: '2.5',
    block: blockNumber,
    transactionHash: hash,
    policyVersion: version,
    reasons: [{ code: 'not-eligible', party: 'receiver' }],
  };
  expect(await watched.refusedTransfers()).toMatchObject([{ ...expected, fromRef: 'alice', toRef: null }]);
  const file = await issuer.api('GET', '/v1/exports/violations?token=OLD');
  expect(String(file)).toMatch(new RegExp(`${NOBODY},,not-eligible,,,"?Transaction ${hash}: `));

  const listed = async (query: string) =>
    (await watched.api('GET', `/violations?${query}`)).items.map(({ kind }: Json) => kind);
  expect([await listed(''), await listed('ref=alice'), await listed('ref=bob')]).toEqual([
    ['transfer', 'holder'],
    ['transfer'],
    [],
  ]);
  const { nextCursor } = await watched.api('GET', '/violations?limit=1');
  expect(await listed(`cursor=${nextCursor}`)).toEqual(['holder']);
});

test('each move is judged on the balances, counts and volume from just before it, also within one block', async () => {
  await mined(token.burn(NOBODY, 350));
  await watched.write('PUT', '/holders/carol', { canSendAfter: '2099-01-01' });
  await watched.activate(
    withRules(
      { module: 'max-balance', params: { max: '21' }, exempt: ['alice'] },
      { module: 'volume-limit', params: { max: '40' } },
      { module: 'max-holders', params: { max: 2 } },
      { module: 'supply-cap', params: { max: '1000' } },
      { module: 'holder-dates' },
    ),
  );
  await mined((await watched.as(ALICE)).transferEach([BOB, BOB, BOB, CAROL], 1000));
  await mined((await watched.as(ALICE)).transfer(CAROL, 1));
  await mined((await watched.as(CAROL)).transfer(ALICE, 1));
  for (const amount of [350, 1]) await mined(token.mint(ALICE, amount));
  const refused = (await watched.refusedTransfers()).slice(1);
  expect(codesOf(refused)).toEqual(['max-balance', 'max-holders', 'volume-limit', 'holder-dates', 'supply-cap']);
  expect((await issuer.api('GET', '/v1/audit?action=drift.move-detected')).items).toEqual([]);
  expect(refused.at(-1)).toMatchObject({ operation: 'mint', from: null, amount: '0.01' });
  expect(codesOf([await watched.api('POST', '/checks', { from: ALICE, to: CAROL, amount: '1' })])).toEqual([
    'volume-limit',
  ]);
});

test('another issuer watches the same token under its own policy', async () => {
  const other = await Attached.to(await newIssuer(), 'erc20', token);
  await other.activate();
  const before = await watched.refusedTransfers();
  await mined((await watched.as(BOB)).transfer(ALICE, 100));
  expect(codesOf(await other.refusedTransfers())).toEqual(['not-eligible,not-eligible']);
  expect(await watched.refusedTransfers()).toEqual(before);
  expect(await other.holders()).toEqual({ [ALICE]: '960.01', [BOB]: '30', [CAROL]: '10' });
  expect(await watched.holders()).toEqual({ alice: '960.01', bob: '30', carol: '10' });
});

test("erasing a party takes the facts out of a transfer's reasons", async () => {
  const wallet = await issuer.addInvestor('erin', { kycExpiresAt: '2001-01-01' });
  await watched.activate();
  await mined(token.mint(wallet, 1));
  await mined(token.burn(wallet, 1));
  expect(JSON.stringify(await watched.refusedTransfers())).toContain('2001-01-01');
  await issuer.api('PUT', '/v1/retention', { days: 0 });
  await issuer.api('POST', '/v1/investors/erin/erasure', {});
  expect((await watched.refusedTransfers()).at(-1).reasons).toMatchObject([
    { code: 'not-eligible', message: 'Erased.' },
  ]);
});

test('a change of facts counts for the transfers after it, and not for the one just before', async () => {
  const own = await newIssuer();
  const [sender, receiver] = [await own.addInvestor('sender'), await own.addInvestor('receiver')];
  const plain = await deployPlainToken(deployer, 0);
  await mined(plain.mint(sender, 10));
  const attached = await Attached.to(own, 'erc20', plain);
  await attached.activate();
  const holder = await attached.as(sender);
  for (const [index, action] of ['block', 'unblock'].entries()) {
    await mined(holder.transfer(receiver, index + 1));
    await own.api('POST', `/v1/investors/receiver/${action}`, REASON);
    await attached.settle();
  }
  await mined(holder.transfer(receiver, 3));
  expect(await attached.refusedTransfers()).toMatchObject([{ amount: '2', reasons: [{ code: 'blocked' }] }]);
});

test('a token whose logs do not add up to its supply is not attached', async () => {
  const odd = await deployPlainToken(deployer);
  await mined(odd.inflate(500));
  const attached = await Attached.to(issuer, 'erc20', odd, { symbol: 'ODD' });
  const { failure } = await attached.operation(attached.answer.operation.id, 'failed');
  expect(failure).toEqual({
    code: 'ledger-incomplete',
    message: expect.stringContaining('a supply of 0, and totalSupply() answers 5.'),
  });
  expect(await attached.refusal('POST', '/checks', { from: ALICE, to: BOB, amount: '1' })).toEqual([
    503,
    'ledger-incomplete',
  ]);
  const { version } = await attached.api('POST', '/policies', withRules());
  expect(await attached.refusal('POST', `/policies/${version}/activate`, {})).toEqual([409, 'attachment-failed']);

  await mined(odd.logTransfer(ZeroAddress, NOBODY, 500));
  const again = await Attached.to(issuer, 'erc20', odd, { symbol: 'ODD' });
  expect((await again.operation(again.answer.operation.id, 'failed')).failure.message).toContain(
    `They give ${NOBODY} 5, and balanceOf() answers 0.`,
  );
});

test('a token that logs nonsense stops only itself', async () => {
  const odd = await deployPlainToken(deployer);
  const attached = await Attached.to(issuer, 'erc20', odd, { symbol: 'WILD' });
  await attached.activate();
  await mined(odd.logGarbage());
  await mined(odd.logTransfer(ZeroAddress, ALICE, MaxUint256));
  await mined(odd.logTransfer(ZeroAddress, ZeroAddress, 1));
  expect(await attached.refusedTransfers()).toEqual([]);

  await mined(odd.inflate(1));
  expect(await attached.drift()).toMatchObject({ kind: 'attachment', subject: 'supply', wanted: '0', actual: '0.01' });
  await mined(odd.logTransfer(ALICE, ZeroAddress, 1));
  await watched.settle();
  expect((await attached.api('GET')).attach.fault).toContain(`${ALICE} below zero`);
  expect(await attached.refusal('POST', '/checks', { from: ALICE, to: BOB, amount: '1' })).toEqual([
    503,
    'ledger-incomplete',
  ]);
});
