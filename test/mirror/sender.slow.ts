import { Transaction, parseUnits, toQuantity } from 'ethers';
import { outcomeOfRefusal } from '@gatehouse/chain';
import { until } from '../../apps/cli/src/sandbox/wait';
import { randomAddress } from '../support/chain';
import { KYC_ONLY } from '../support/issuer';
import { lostBroadcastReply, refusedBroadcast, swallowedBroadcast } from './faults';
import { FUNDS, Rig, Scene } from './rig';

const reason = 'test';
const gwei = (amount: number) => parseUnits(String(amount), 'gwei');
let rig: Rig;

beforeAll(async () => {
  rig = await Rig.create(() => ({ GATEHOUSE_NETWORK_MAIN_MAX_FEE_GWEI: '50' }));
});
afterEach(() => rig.heal());
afterAll(() => rig.stop());

/** The different transactions that the worker has offered to the node since `from`. */
function offered(from: number) {
  const sends = rig.proxy.calls.slice(from).filter(({ method }) => method === 'eth_sendRawTransaction');
  return [...new Set(sends.map(({ params }) => params[0]))].map((signed) => Transaction.from(signed));
}

async function mineUntilEnded(scene: Scene, answer: { operation: { id: string } }) {
  await rig.chain.rpc('evm_setAutomine', true);
  await rig.chain.rpc('evm_mine');
  return scene.ended(answer);
}

describe('a transaction that goes astray', () => {
  test.each([
    ['the reply to its broadcast is lost', lostBroadcastReply],
    ['the node drops it', swallowedBroadcast],
    ['the node gives an error never seen before', refusedBroadcast('something odd happened')],
    ['the node says that its nonce is used, and it is not', refusedBroadcast('nonce too low')],
    ['no node will ever take it', refusedBroadcast('exceeds block gas limit')],
  ])('mints once when %s', async (_what, fault) => {
    const scene = await Scene.create(rig);
    rig.proxy.addFor(2, fault);
    expect(await scene.ended(await scene.mint(scene.bob, 7))).toMatchObject({ status: 'confirmed' });
    expect(await scene.minted()).toEqual([1000, 7]);
  });

  it('is sent again under a new nonce when someone else uses its own', async () => {
    const scene = await Scene.create(rig);
    const end = rig.proxy.add(swallowedBroadcast);
    const mint = await scene.mint(scene.bob, 7);
    await scene.reached(mint, 'submitted');
    await rig.operator.sendTransaction({ to: randomAddress() });
    end();
    const { status, transactions } = await scene.ended(mint);
    expect([status, ...transactions.map((sent: { status: string }) => sent.status)]).toEqual([
      'confirmed',
      'displaced',
      'mined',
    ]);
    expect(await scene.minted()).toEqual([1000, 7]);
  });

  it("fills the gap that someone else's dropped transaction leaves below it", async () => {
    const scene = await Scene.create(rig);
    await rig.chain.rpc('evm_setAutomine', false);
    const foreign = await rig.operator.sendTransaction({ to: randomAddress() });
    const from = rig.proxy.calls.length;
    const mint = await scene.mint(scene.bob, 7);
    await until('the mint to be offered', () => offered(from).length > 0);
    await rig.chain.rpc('anvil_dropTransaction', foreign.hash);
    const filler = await until('the gap to be filled', () =>
      offered(from).find(({ nonce }) => nonce === foreign.nonce),
    );
    expect(filler).toMatchObject({ to: rig.operator.address, data: '0x', value: 0n });
    expect(await mineUntilEnded(scene, mint)).toMatchObject({ status: 'confirmed' });
    expect(await scene.minted()).toEqual([1000, 7]);
  });

  it('has both its fees raised by an eighth while it waits, and never above the ceiling', async () => {
    const scene = await Scene.create(rig);
    await rig.chain.rpc('evm_setAutomine', false);
    await rig.chain.rpc('anvil_setNextBlockBaseFeePerGas', toQuantity(gwei(18)));
    await rig.chain.rpc('evm_mine');
    await scene.settle();
    const from = rig.proxy.calls.length;
    const mint = await scene.mint(scene.bob, 7);
    const { trouble } = await scene.sync((sync) => sync.trouble);
    expect(trouble).toMatch(/^Nonce \d+ is not mined, and its fee is at the ceiling of 50.0 gwei$/);

    const attempts = offered(from);
    expect(attempts.map(({ maxFeePerGas }) => maxFeePerGas)).toEqual([gwei(37), gwei(41.625), gwei(46.828125)]);
    expect(attempts.map(({ maxPriorityFeePerGas }) => maxPriorityFeePerGas)).toEqual([
      gwei(1),
      gwei(1.125),
      gwei(1.265625),
    ]);
    expect(new Set(attempts.map(({ nonce, data }) => `${nonce}${data}`)).size).toBe(1);
    expect(await mineUntilEnded(scene, mint)).toMatchObject({
      status: 'confirmed',
      transactions: [{ hash: attempts[2].hash }],
    });
    await scene.sync((sync) => sync.trouble === null);
  });
});

it('waits and says so while the operator has no gas money, and fails nothing', async () => {
  const scene = await Scene.create(rig);
  await rig.chain.rpc('anvil_setBalance', rig.operator.address, '0x0');
  const mint = await scene.mint(scene.bob, 7);
  const sync = await scene.sync(({ trouble }) => trouble);
  expect(sync).toMatchObject({ inSync: false, pending: 1, trouble: expect.stringContaining('is out of gas money') });
  expect(await scene.operation(mint)).toMatchObject({ status: 'pending' });
  await rig.chain.rpc('anvil_setBalance', rig.operator.address, FUNDS);
  expect(await scene.ended(mint)).toMatchObject({ status: 'confirmed' });
});

describe('work that is refused', () => {
  it('fails alone, with the decoded cause, when only the chain refuses it', async () => {
    const scene = await Scene.create(rig);
    await scene.api('PATCH', 'sync', { onDrift: 'report' });
    const { investor } = await scene.record(scene.bob);
    await scene.contracts.registry.setInvestors([[investor, 0, 0, 0, false, 0, [[scene.bob, 0]]]]);
    const mints = await rig.whileWorkerIsCutOff(async () => [
      await scene.mint(scene.alice, 1),
      await scene.mint(scene.bob, 2),
      await scene.mint(scene.alice, 3),
    ]);
    const [first, second, third] = await Promise.all(mints.map((mint) => scene.ended(mint)));
    expect([first.status, second.status, third.status]).toEqual(['confirmed', 'failed', 'confirmed']);
    expect(second.failure).toEqual({
      code: 'reverted',
      message: `The chain refused: GateRefused(gate: not-eligible, party: ${scene.bob}).`,
      error: { name: 'GateRefused', args: { gate: 'not-eligible', party: scene.bob } },
    });
    expect(await scene.minted()).toEqual([1000, 1, 3]);
  });

  it('fails with its reasons when it reverts in a block, and the rest of its batch is sent again', async () => {
    const scene = await Scene.create(rig, { ...KYC_ONLY, rules: [{ module: 'max-balance', params: { max: '1010' } }] });
    const end = rig.proxy.add(swallowedBroadcast);
    const mints = await rig.whileWorkerIsCutOff(async () => [
      await scene.mint(scene.bob, 500),
      await scene.mint(scene.alice, 3),
    ]);
    await scene.reached(mints[1], 'submitted');
    await scene.transfer(scene.alice, scene.bob, 600);
    end();
    const [refused, other] = await Promise.all(mints.map((mint) => scene.ended(mint)));
    expect(refused).toMatchObject({
      status: 'failed',
      failure: { code: 'transfer-refused', reasons: [{ code: 'max-balance' }] },
      transactions: [{ status: 'reverted' }],
    });
    expect(other).toMatchObject({ status: 'confirmed', transactions: [{ status: 'reverted' }, { status: 'mined' }] });
    expect(await scene.minted()).toEqual([1000, 3]);
  });

  it('makes the version before active again when the chain refuses a policy', async () => {
    const scene = await Scene.create(rig);
    await scene.contracts.registry.removeToken(scene.token.contracts.token);
    const { version } = await scene.api('POST', 'policies', { ...KYC_ONLY, rules: [{ module: 'deny' }] });
    expect(await scene.ended(await scene.api('POST', `policies/${version}/activate`, {}))).toMatchObject({
      status: 'failed',
      failure: { error: { name: 'TokenNotRegistered' } },
    });
    const check = await scene.api('POST', 'checks', { from: scene.alice, to: scene.bob, amount: '1' });
    expect(check).toMatchObject({ allowed: true, policyVersion: 1 });
    expect(await scene.sync()).toMatchObject({ drift: [{ kind: 'retired', handling: 'awaiting-decision' }] });
  });

  it('keeps a link when tokens reach the wallet while it is being unlinked', async () => {
    const scene = await Scene.create(rig);
    const unlink = await rig.whileWorkerIsCutOff(async () => {
      const answer = await scene.issuer.api('POST', `/v1/investors/bob/wallets/${scene.bob}/unlink`, { reason });
      await scene.transfer(scene.alice, scene.bob, 5);
      return answer;
    });
    expect(await scene.ended(unlink)).toMatchObject({
      status: 'failed',
      failure: { error: { name: 'WalletHoldsTokens' } },
    });
    expect(await scene.issuer.api('GET', '/v1/investors/bob')).toMatchObject({ wallets: [scene.bob] });
    expect(await scene.holdings()).toEqual({ alice: '995', bob: '5' });
  });
});

describe('the order of work', () => {
  it('never lets a queued approval undo a later revocation', async () => {
    const scene = await Scene.create(rig);
    const start = await rig.provider.getBlockNumber();
    await rig.whileWorkerIsCutOff(async () => {
      await scene.issuer.api('PATCH', '/v1/investors/bob', { kycLevel: 3 });
      await scene.issuer.api('PATCH', '/v1/investors/bob', { kycLevel: 0 });
      for (const act of ['block', 'unblock', 'block'])
        await scene.issuer.api('POST', `/v1/investors/alice/${act}`, { reason });
    });
    await scene.settle();
    expect(await scene.record(scene.bob)).toMatchObject({ kycLevel: 0 });
    expect(await scene.record(scene.alice)).toMatchObject({ blocked: true });
    expect(await scene.contracts.registry.queryFilter('WalletUpdated', start + 1)).toHaveLength(2);
  });

  it('sends a withdrawn approval first, and never the approval that it passed', async () => {
    const scene = await Scene.create(rig);
    const route = `approvals/${scene.alice}/${scene.bob}`;
    const approve = (allowance: string) => scene.api('PUT', route, { allowance, expiresAt: '2090-01-01', reason });
    await scene.ended(await approve('5'));
    const [mint, widened, withdrawn] = await rig.whileWorkerIsCutOff(async () => [
      await scene.mint(scene.bob, 1),
      await approve('50'),
      await scene.api('DELETE', route),
    ]);
    const blockOf = async (answer: typeof mint) => (await scene.ended(answer)).transactions[0]?.block;
    expect(await blockOf(withdrawn)).toBeLessThan(await blockOf(mint));
    expect(await blockOf(widened)).toBeUndefined();
    expect((await scene.api('GET', 'approvals')).items).toEqual([]);
  });

  it('keeps a freeze behind an earlier burn of the same wallet', async () => {
    const scene = await Scene.create(rig);
    await rig.whileWorkerIsCutOff(async () => {
      await scene.api('POST', 'burns', { from: scene.alice, amount: '900', reason });
      await scene.api('PUT', `freezes/${scene.alice}`, { amount: '500', reason });
    });
    await scene.settle();
    expect(await scene.contracts.token.getFrozenTokens(scene.alice)).toBe(500n);
  });

  it('keeps a recovery between the freezes that were accepted before it and after it', async () => {
    const scene = await Scene.create(rig);
    const [heir, bobsHeir] = [randomAddress(), randomAddress()];
    const freeze = (wallet: string, amount: number) =>
      scene.api('PUT', `freezes/${wallet}`, { amount: String(amount), reason });
    const recover = (ref: string, lost: string, replacement: string) =>
      scene.issuer.api('POST', `/v1/investors/${ref}/recoveries`, { lost, replacement, reason });
    await rig.whileWorkerIsCutOff(async () => {
      await freeze(scene.alice, 10);
      await freeze(scene.alice, 100);
      await freeze(heir, 5);
      await recover('alice', scene.alice, heir);
      await freeze(scene.bob, 20);
      await recover('bob', scene.bob, bobsHeir);
      await freeze(bobsHeir, 7);
    });
    await scene.settle();
    const frozen = [scene.alice, heir, scene.bob, bobsHeir].map((wallet) =>
      scene.contracts.token.getFrozenTokens(wallet),
    );
    expect(await Promise.all(frozen)).toEqual([0n, 105n, 0n, 7n]);
  });

  // Last, because it leaves the queue full.
  it('puts a block on chain within 3 transactions, with 10,000 investor updates queued', async () => {
    const scene = await Scene.create(rig);
    const rows = Array.from({ length: 10_000 }, (_, index) => `investor-${index},${randomAddress()}`);
    await scene.issuer.api('POST', '/v1/imports/investors', Buffer.from(['ref,wallet', ...rows].join('\n')));
    const before = await rig.provider.getTransactionCount(rig.operator.address);
    await until(
      'the bulk work to start',
      async () => (await rig.provider.getTransactionCount(rig.operator.address)) > before,
    );

    const block = await scene.issuer.api('POST', '/v1/investors/alice/block', { reason });
    const minedWhenAccepted = await rig.provider.getTransactionCount(rig.operator.address);
    const { transactions } = await scene.ended(block);
    const { nonce } = (await rig.provider.getTransaction(transactions[0].hash))!;
    expect(nonce - minedWhenAccepted + 1).toBeLessThanOrEqual(3);
    expect(await scene.record(scene.alice)).toMatchObject({ blocked: true });
    expect(await scene.sync()).toMatchObject({ inSync: false, pending: 1 });
  });
});

test.each([
  ['already known', 'accepted'],
  ['AlreadyKnown', 'accepted'],
  ['Known transaction', 'accepted'],
  ['INTERNAL_ERROR: existing txn with same hash', 'accepted'],
  ['unknown transaction type', 'uncertain'],
  ['nonce too low: next nonce 5, tx nonce 4', 'nonce-used'],
  ['OldNonce, Current nonce: 5', 'nonce-used'],
  ['Replacement transaction underpriced', 'underpriced'],
  ['could not replace existing tx', 'underpriced'],
  ['ReplacementNotAllowed', 'underpriced'],
  ['FeeTooLow', 'underpriced'],
  ['Gas price below configured minimum gas price', 'underpriced'],
  ['max fee per gas less than block base fee', 'underpriced'],
  ['insufficient funds for gas * price + value', 'no-funds'],
  ['InsufficientFunds, Balance is 0', 'no-funds'],
  ['Upfront cost exceeds account balance', 'no-funds'],
  ['nonce too high', 'nonce-gap'],
  ['NonceGap, Future nonce', 'nonce-gap'],
  ['intrinsic gas too low', 'unacceptable'],
  ['oversized data', 'unacceptable'],
  ['transaction gas limit too high', 'unacceptable'],
])("reads a node's answer %j as %s", (message, outcome) => {
  expect(outcomeOfRefusal(message)).toBe(outcome);
});
