import { Contract, ContractFactory, parseEther, Signature } from 'ethers';
import { compile } from '../../scripts/solidity.cjs';
import { keyFrom, REASON } from '../access/people';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { KYC_ONLY } from '../support/issuer';
import { Desk, ISIN, usd } from './desk';

let desk: Desk;
let seller: string;
let buyer: string;

beforeAll(async () => {
  desk = await Desk.open();
  ({ seller, buyer } = await desk.holders({ seller: '100', buyer: '0' }));
});

async function lacks({ path }: Json): Promise<string[]> {
  const { ready, reasons } = await desk.issuer.api('GET', `${path}/check`);
  expect(ready).toBe(reasons.length === 0);
  return reasons.map(({ kind, code, party }) => [kind, code, party].join(' ').trim());
}

test('the pre-check names everything that is missing, and a refused execution repeats it', async () => {
  const settlement = await desk.propose({ seller, buyer: randomAddress(), amount: '101' });
  expect(settlement).toMatchObject({ status: 'awaiting-signatures', signed: { seller: false, buyer: false } });
  expect((await lacks(settlement)).sort()).toEqual([
    'allowance insufficient-allowance buyer',
    'allowance insufficient-allowance seller',
    'balance insufficient-balance buyer',
    'balance insufficient-balance seller',
    'rule not-eligible buyer',
    'signature missing-signature buyer',
    'signature missing-signature seller',
  ]);
  const { status, body } = await desk.issuer.request('POST', `${settlement.path}/execute`, {});
  expect([status, body.code, body.reasons.length]).toEqual([422, 'transfer-refused', 7]);
});

test('both legs are made, once', async () => {
  const settlement = await desk.agree({ seller, buyer });
  expect(await lacks(settlement)).toEqual([]);
  const settled = await desk.write(`${settlement.path}/execute`);
  expect(settled).toMatchObject({
    status: 'settled',
    outcome: { cancelledBy: null },
    operation: { status: 'confirmed' },
  });
  for (const [route, body] of [['execute', {}] as const, ['cancel', REASON] as const]) {
    expect((await desk.issuer.request('POST', `${settlement.path}/${route}`, body)).body.code).toBe('settlement-ended');
  }
  expect(await desk.tokensOf(seller, buyer)).toEqual([parseEther('98.5'), parseEther('1.5')]);
  expect(await desk.dollarsOf(seller, buyer)).toEqual([usd('150.000001'), 0n]);
  const story = await desk.story(settlement.path, 'settlement.settled');
  expect(story.map(({ action }) => action.replace('settlement.', ''))).toEqual([
    'created',
    'signed',
    'signed',
    'requested',
    'settled',
  ]);
  expect(story.at(-1).details).toMatchObject({ isin: ISIN, amount: '1.5', payment: '150.000001' });
});

test('a signature counts only from its party, for these terms, this contract and this chain', async () => {
  const { path, typedData } = await desk.propose({ seller, buyer });
  const { domain, message } = typedData;
  const give = (signature: string) => desk.issuer.request('POST', `${path}/signatures`, { party: 'seller', signature });
  const wrong = [
    await desk.sign(buyer, typedData),
    await desk.sign(seller, { ...typedData, message: { ...message, payment: '1' } }),
    await desk.sign(seller, { ...typedData, domain: { ...domain, chainId: 1 } }),
    await desk.sign(seller, { ...typedData, domain: { ...domain, verifyingContract: randomAddress() } }),
    '0x',
  ];
  for (const signature of wrong) expect((await give(signature)).body.code).toBe('invalid-signature');
  for (const signature of ['0x1', 'words', `0x${'00'.repeat(4097)}`]) expect((await give(signature)).status).toBe(400);
  const compact = Signature.from(await desk.sign(seller, typedData)).compactSerialized;
  expect((await give(compact)).body.signed).toEqual({ seller: true, buyer: false });
});

test('a contract wallet signs by ERC-1271, and the pre-check sees when it takes that back', async () => {
  const [{ abi, bytecode }] = Object.values<Json>(compile(['test/contracts/fixtures/SigningWallet.sol']));
  const owner = desk.newWallet();
  const deployed = await new ContractFactory(abi, bytecode, await desk.issuer.sandbox.impersonate(owner)).deploy(owner);
  const wallet = (await deployed.waitForDeployment()) as Contract;
  const fund = await desk.issuer.addInvestor('fund', { wallets: [wallet.target] });
  const settlement = await desk.propose({ seller, buyer: fund });
  for (const [party, key] of Object.entries({ seller, buyer: owner })) {
    await desk.issuer.api('POST', `${settlement.path}/signatures`, {
      party,
      signature: await desk.sign(key, settlement.typedData),
    });
  }
  await desk.give(fund, settlement.payment);
  await desk.send(settlement.transactions.seller.approve);
  const { to, data } = settlement.transactions.buyer.approve;
  await (await wallet.execute(to, data)).wait();

  await (await wallet.setOwner(seller)).wait();
  expect(await lacks(settlement)).toEqual(['signature invalid-signature buyer']);
  await (await wallet.setOwner(owner)).wait();
  expect((await desk.write(`${settlement.path}/execute`)).status).toBe('settled');
});

test('either party cancels on chain, and the API does so for both', async () => {
  for (const by of ['seller', 'buyer', 'api']) {
    const settlement = await desk.agree({ seller, buyer });
    if (by === 'api') await desk.write(`${settlement.path}/cancel`, REASON);
    else await desk.send(settlement.transactions[by].cancel);
    const { outcome } = await desk.reach(settlement.path, 'cancelled');
    const [{ operator }] = (await desk.issuer.api('GET', '/v1/networks')).items;
    expect(outcome.cancelledBy).toBe(settlement[by] ?? operator);
    expect(await lacks(settlement)).toEqual(['status cancelled']);
    expect((await desk.issuer.request('POST', `${settlement.path}/execute`, {})).body.code).toBe('settlement-ended');
  }
});

test('the pre-check finds a stablecoin that takes a fee or refuses the seller', async () => {
  const settlement = await desk.agree({ seller, buyer });
  await (await desk.coin.setFee(1)).wait();
  expect(await lacks(settlement)).toEqual(['contract inexact-payment']);
  await (await desk.coin.setFee(0)).wait();
  await (await desk.coin.refuse(seller, true)).wait();
  expect(await lacks(settlement)).toEqual(['contract payment-refused']);
  await (await desk.coin.refuse(seller, false)).wait();
});

test.each([
  [{ amount: '0' }, 'amount'],
  [{ payment: '0' }, 'payment'],
  [{ payment: '1.0000001' }, 'payment'],
  [{ expiresAt: '2020-01-01' }, 'expiresAt'],
  [{ seller: `0x${'0'.repeat(40)}` }, 'seller'],
  [{ seller: `0x${'1'.repeat(40)}`, buyer: `0x${'1'.repeat(40)}` }, 'buyer'],
  [{ paymentToken: randomAddress() }, 'paymentToken'],
])('%j is refused at %s', async (terms, path) => {
  const { status, body } = await desk.issuer.request(
    'POST',
    `${desk.token.path}/settlements`,
    desk.trade({ seller, buyer, ...terms }),
  );
  expect([status, body.errors.map((error) => error.path)]).toEqual([400, [path]]);
});

test('under checkSpender the contract must be eligible itself', async () => {
  await desk.issuer.activate(desk.token, { ...KYC_ONLY, checkSpender: true });
  const settlement = await desk.agree({ seller, buyer });
  const { reasons } = await desk.issuer.api('GET', `${settlement.path}/check`);
  expect(reasons).toMatchObject([
    { code: 'not-eligible', party: 'spender', message: expect.stringContaining('link the settlement contract') },
  ]);
  await desk.issuer.addInvestor('settler', { wallets: [settlement.contract] });
  expect((await desk.write(`${settlement.path}/execute`)).status).toBe('settled');
});

test('under four eyes, an execution and a distribution wait for a second person', async () => {
  const { issuer, token } = desk;
  const settlement = await desk.agree({ seller, buyer });
  const [first, second] = [await keyFrom(issuer, ['admin']), await keyFrom(issuer, ['admin'])];
  await first.api('PATCH', '/v1/four-eyes', { enabled: true });
  const asked = [
    await first.request('POST', `${settlement.path}/execute`, {}),
    await first.request('POST', `${token.path}/distributions`, desk.distribution()),
  ];
  expect(asked.map(({ status, body }) => [status, body.proposal.needs[0].action])).toEqual([
    [202, 'settlement'],
    [202, 'distribution'],
  ]);
  expect((await issuer.api('GET', settlement.path)).status).toBe('signed');
  expect((await issuer.api('GET', `${token.path}/distributions`)).items).toEqual([]);

  for (const { body } of asked) await second.api('POST', `/v1/proposals/${body.proposal.id}/approve`, REASON);
  await desk.reach(settlement.path, 'settled');
  expect((await issuer.api('GET', `${token.path}/distributions`)).items).toHaveLength(1);
});
