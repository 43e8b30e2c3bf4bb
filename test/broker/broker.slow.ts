// What needs a sandbox of its own: a broker on loopback, a worker that is killed, and a chain that is reorganised.
import { setTimeout as sleep } from 'node:timers/promises';
import { toQuantity } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { outcome, REASON } from '../access/people';
import { runGatehouse } from '../cli/processes';
import { Desk, messageFor, tokens } from '../orders/desk';
import { Sandbox } from '../support/sandbox';
import { VendorServer } from '../vendors/servers/vendor-server';
import { brokerRedemptionTests } from './broker-redemptions';
import { Floor } from './floor';
import { issuanceTests } from './issuances';
import { restoreTests } from './restore';

const LONGER_THAN_A_ROUND_MS = 1500;
const env: Record<string, string> = {
  GATEHOUSE_WEBHOOK_ALLOWED_RANGES: '127.0.0.1/32',
  GATEHOUSE_VENDOR_TIMEOUT_MS: '1500',
  GATEHOUSE_VENDOR_BACKOFF_MS: '20',
  GATEHOUSE_VENDOR_BREAKER_OPEN_MS: '100',
};
let sandbox: Sandbox;

beforeAll(async () => void (sandbox = await Sandbox.start({ env })));
afterAll(async () => {
  await sandbox?.halt();
  await VendorServer.stopAll();
  await sandbox?.stop();
});

const signalWorker = (signal: NodeJS.Signals) => process.kill(sandbox.info.pids.worker, signal);
const mine = (blocks: number) => sandbox.rpc('anvil_mine', toQuantity(blocks));

let restarting = Promise.resolve(true);

function killWorker() {
  const { worker } = sandbox.info.pids;
  signalWorker('SIGKILL');
  return (restarting = until('a new worker', () => sandbox.info.pids.worker !== worker));
}

/** The worker does nothing while `meanwhile` runs, and then dies. */
async function withoutWorker<Result>(meanwhile: () => Promise<Result>): Promise<Result> {
  signalWorker('SIGSTOP');
  return meanwhile().finally(killWorker);
}

describe('issuances', () => issuanceTests(() => sandbox));
describe('redemptions through the broker', () => brokerRedemptionTests(() => sandbox));

test('with every message sent twice and the worker killed at each step, each thing happens once', async () => {
  const floor = await Floor.open(sandbox);
  const { desk, alpaca } = floor;
  const [buyer, minter, redeemer] = [await desk.investor(), await floor.client(), await floor.client('10')];
  const order = await desk.order(buyer.ref);
  await desk.issuer.settle();

  // It dies before it has seen anything, and then as the broker takes each callback, before it can note the answer.
  alpaca.onAccepted = () => void killWorker();
  const [payment, ids, transaction] = await withoutWorker(async () => {
    const sent = await desk.send(redeemer.wallet, 4);
    await sandbox.rpc('evm_setAutomine', false);
    const message = messageFor(order);
    const [{ body }] = await Promise.all([desk.post(message), desk.post(message)]);
    const asked = await floor.ask(minter);
    await floor.journal(asked);
    return [body, asked, sent];
  });

  // It also dies with each transaction sent and not mined, and with each mined and not yet seen.
  const paths = [`/v1/payments/${payment.id}`, `/v1/broker/issuances/${ids.issuer_request_id}`];
  const hasEnded = async () => {
    const found = [
      ...(await Promise.all(paths.map((path) => desk.issuer.api('GET', path)))),
      ...(await desk.redemptionsIn(transaction)),
    ];
    return found.map(({ status }) => status).join() === 'minted,completed,burned';
  };
  const hasSent = async () => Number((await sandbox.rpc('txpool_status')).pending) > 0;
  await desk.redemption(transaction, 'burning');
  let blocks = 0;
  while (
    (await until('a transaction or the end', async () => ((await hasEnded()) ? 'end' : await hasSent()), 120)) !== 'end'
  ) {
    await restarting;
    await killWorker();
    await withoutWorker(() => sandbox.rpc('evm_mine'));
    blocks += 1;
  }
  await sandbox.rpc('evm_setAutomine', true);

  const balances = await Promise.all(
    [buyer, minter, redeemer, { wallet: desk.vault }].map(({ wallet }) => desk.contract.balanceOf(wallet)),
  );
  expect(balances).toEqual([tokens(10), tokens('1.5'), tokens(6), 0n]);
  expect(await desk.contract.totalSupply()).toBe(tokens('17.5'));
  expect(alpaca.accepted.map((body) => body.qty ?? 'mint')).toEqual(['4', 'mint']);
  expect(alpaca.received.filter(({ route }) => route.endsWith('/callback/mint'))).toHaveLength(1);
  expect(blocks).toBeGreaterThanOrEqual(2);
}, 400_000);

test('a mint that fails after it was accepted puts its payment back in the queue, from where it is minted once', async () => {
  const desk = await Desk.open(sandbox);
  const order = await desk.order((await desk.investor()).ref);
  await desk.issuer.settle();
  const payment = await withoutWorker(async () => {
    const receipt = await desk.pay(order);
    await desk.block(order.ref);
    return receipt;
  });
  expect(payment.status).toBe('minting');
  expect((await desk.payment(payment, 'queued')).cause).toMatchObject({
    code: 'mint-failed',
    reasons: [{ code: 'blocked' }],
  });
  await desk.block(order.ref, 'unblock');
  expect((await desk.decide(payment, 'mint')).body.status).toBe('minted');
  expect(await desk.contract.totalSupply()).toBe(tokens(10));
});

test('a payment and a redemption wait again for a mint and a burn that a reorg has undone', async () => {
  const desk = await Desk.open(sandbox);
  const order = await desk.order((await desk.investor()).ref);
  const redemption = await desk.redemption(await desk.send((await desk.holder()).wallet, 1), 'awaiting-confirmation');
  const fork = await sandbox.provider.getBlockNumber();
  const payment = await desk.payment(await desk.pay(order), 'minted');
  await desk.handle(redemption, 'confirm');

  await sandbox.rpc('evm_setAutomine', false);
  await sandbox.rpc('anvil_reorg', (await sandbox.provider.getBlockNumber()) - fork, []);
  await desk.payment(payment, 'minting');
  expect((await desk.redemption(redemption.transaction, 'burning')).burned).toBe('0');
  await sandbox.rpc('evm_setAutomine', true);
  await mine(1);
  await desk.payment(payment, 'minted');
  await desk.redemption(redemption.transaction, 'burned');
  expect(await desk.contract.totalSupply()).toBe(tokens(109));
});

test('a reindex finds a transfer that was made meanwhile and one that had been missed, and doubles none', async () => {
  const desk = await Desk.open(sandbox);
  const { wallet } = await desk.holder();
  const burned = await desk.redemption(await desk.send(wallet, 1), 'awaiting-confirmation');
  await desk.handle(burned, 'confirm');
  const missed = await desk.redemption(await desk.send(wallet, 2), 'awaiting-confirmation');
  await sandbox.sql('delete from redemption where id = $1', [missed.id]);

  const reindexing = runGatehouse(['reindex', '--token', desk.token.symbol], {
    DATABASE_URL: sandbox.info.databaseUrl,
  });
  const meanwhile = await desk.send(wallet, 3);
  expect(await reindexing).toMatchObject({ ending: 'code 0' });
  await desk.redemption(meanwhile, 'awaiting-confirmation');
  expect((await desk.redemption(missed.transaction, 'awaiting-confirmation')).id).toBe(missed.id);
  const { items } = await desk.issuer.api('GET', `${desk.token.path}/redemptions`);
  expect(items.map(({ amount, status }) => `${amount} ${status}`).sort()).toEqual([
    '1 burned',
    '2 awaiting-confirmation',
    '3 awaiting-confirmation',
  ]);
});

describe('a database restored from a backup', () => restoreTests(() => sandbox));

test('a transfer counts once it is final, stops counting when a reorg takes it, and is the same one when it is back', async () => {
  const desk = await Desk.open(sandbox);
  const [{ wallet }, other] = [await desk.holder(), await desk.holder()];
  await sandbox.halt();
  env.GATEHOUSE_NETWORK_LOCAL_CONFIRMATIONS = '3';
  await sandbox.launch();
  desk.contract = desk.contract.connect(sandbox.provider) as Desk['contract'];
  const signers = [await sandbox.impersonate(wallet), await sandbox.impersonate(other.wallet)];
  const transfer = (by: number, to: string) => {
    const data = desk.contract.interface.encodeFunctionData('transfer', [to, tokens(5)]);
    const fees = { gas: toQuantity(500_000), gasPrice: toQuantity(10n ** 10n), nonce: '0x0' };
    return sandbox.rpc('eth_sendTransaction', {
      from: signers[by].address,
      to: desk.token.contracts.token,
      data,
      ...fees,
    });
  };
  await mine(3);
  const fork = await sandbox.rpc('evm_snapshot');

  const hash = await transfer(0, desk.vault);
  await mine(1);
  await desk.issuer.settle();
  await sleep(LONGER_THAN_A_ROUND_MS);
  expect(await desk.redemptionsIn(hash)).toEqual([]);
  await mine(1);
  const first = await desk.redemption(hash, 'awaiting-confirmation');

  await sandbox.rpc('evm_revert', fork);
  await mine(6);
  await until('the transfer to be gone', async () => (await desk.redemptionsIn(hash))[0].block === null);
  expect(await outcome(desk.handle(first, 'confirm'))).toBe('409 transfer-gone');
  expect((await desk.issuer.api('GET', `${desk.token.path}/redemptions?stuck=true`)).items).toMatchObject([
    { id: first.id },
  ]);

  await sandbox.rpc('evm_setAutomine', false);
  await transfer(1, wallet);
  expect(await transfer(0, desk.vault)).toBe(hash);
  await mine(3);
  await until('the transfer to be back', async () => (await desk.redemptionsIn(hash))[0].block !== null);
  const [again, ...others] = await desk.redemptionsIn(hash);
  expect([again.id, again.logIndex > first.logIndex, again.stuck, others]).toEqual([first.id, true, false, []]);
  const confirmed = await desk.issuer.api('POST', `${desk.token.path}/redemptions/${first.id}/confirm`, REASON);
  expect([confirmed.status, confirmed.stuck]).toEqual(['burning', false]);
  // No block is mined, so its operation stays open.
  await sandbox.sql(`update redemption set updated_at = now() - interval '61 minutes' where id = $1`, [first.id]);
  expect(await desk.redemptionsIn(hash)).toMatchObject([{ status: 'burning', stuck: true }]);
}, 200_000);
