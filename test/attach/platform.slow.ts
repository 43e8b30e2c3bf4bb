// What needs a platform of its own: webhooks, reorgs, a worker that is away, a node that has forgotten old state.
import type { JsonRpcSigner } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { runGatehouse } from '../cli/processes';
import { Receiver } from '../operations/receiver';
import { deployTrex, onboard } from '../peers/trex.cjs';
import { randomAddress } from '../support/chain';
import type { Json } from '../support/client';
import { type Issuer, newIssuer } from '../support/issuer';
import { Sandbox } from '../support/sandbox';
import { anyone, Attached, deployPlainToken, mined, REASON, withRules } from './attaching';

const [ALICE, BOB, CAROL, NEW_BOB] = Array.from({ length: 4 }, randomAddress);
const VOLUME = withRules({ module: 'volume-limit', params: { max: '10' } });

let sandbox: Sandbox;
let issuer: Issuer;
let deployer: JsonRpcSigner;

beforeAll(async () => {
  sandbox = await Sandbox.start({ env: { GATEHOUSE_WEBHOOK_ALLOWED_RANGES: '127.0.0.1/32' } });
});
beforeEach(async () => {
  issuer = await newIssuer(sandbox);
  deployer = await anyone(issuer);
  await issuer.addInvestor('alice', { wallets: [ALICE] });
  await issuer.addInvestor('bob', { wallets: [BOB] });
});
afterAll(async () => {
  await Receiver.stopAll();
  await sandbox?.stop();
});

async function watchedToken(policy: object) {
  const token = await deployPlainToken(deployer, 0);
  await mined(token.mint(ALICE, 100));
  const watched = await Attached.to(issuer, 'erc20', token);
  await watched.activate(policy);
  const alice = await watched.as(ALICE);
  return { watched, send: (to: string, amount: number) => mined(alice.transfer(to, amount)) };
}

async function reindex(symbol: string) {
  const env = { DATABASE_URL: sandbox.info.databaseUrl };
  expect(await runGatehouse(['reindex', '--token', symbol, '--issuer', issuer.id], env)).toMatchObject({
    ending: 'code 0',
  });
}

const amountsOf = async (watched: Attached) => (await watched.refusedTransfers()).map(({ amount }: Json) => amount);

test('a refused transfer is announced, retracted with its volume by a reorg, and not announced again by a reindex', async () => {
  const receiver = await Receiver.of(issuer, ['violation.*']);
  const { watched, send } = await watchedToken(VOLUME);
  await send(BOB, 6);
  const { hash } = await send(BOB, 5);
  const details = { token: 'OLD', kind: 'transfer', from: ALICE, to: BOB, amount: '5', transactionHash: hash };
  expect((await receiver.event('violation.opened')).data.details).toMatchObject(details);

  await sandbox.rpc('anvil_reorg', 1, []);
  expect((await receiver.event('violation.retracted')).data.details).toMatchObject(details);
  await send(BOB, 4);
  await send(BOB, 1);
  expect(await amountsOf(watched)).toEqual(['1']);

  await reindex('OLD');
  expect(await amountsOf(watched)).toEqual(['1']);
  await send(BOB, 2);
  expect(await amountsOf(watched)).toEqual(['1', '2']);
  await receiver.count(4);
  expect(receiver.received.map(({ event }) => event.data.details.amount).sort()).toEqual(['1', '2', '5', '5']);
});

test('transfers made while the worker was away are judged on the facts of their own time', async () => {
  const { watched, send } = await watchedToken(withRules());
  const { worker } = sandbox.info.pids;
  process.kill(worker, 'SIGSTOP');
  try {
    await send(BOB, 1);
    const { blockNumber } = await send(CAROL, 2);
    const { timestamp } = await sandbox.provider.getBlock(blockNumber);
    await until('a later second', () => Date.now() / 1000 > timestamp + 3);
    await issuer.addInvestor('carol', { wallets: [CAROL] });
    await issuer.api('POST', '/v1/investors/bob/block', REASON);
  } finally {
    process.kill(worker, 'SIGCONT');
  }
  expect(await amountsOf(watched)).toEqual(['2']);
});

test('on a node without old state, a late fromBlock fails with the numbers, and the same symbol can try again', async () => {
  const token = await deployPlainToken(deployer, 0);
  const { blockNumber } = await mined(token.mint(ALICE, 100));
  await sandbox.rpc('anvil_mine', 400);
  await mined(token.mint(BOB, 7));

  const late = await Attached.to(issuer, 'erc20', token, { fromBlock: blockNumber + 1 });
  const { failure } = await late.operation(late.answer.operation.id, 'failed');
  expect(failure.message).toContain('They give a supply of 7, and totalSupply() answers 107.');
  const found = await Attached.to(issuer, 'erc20', token);
  await found.activate();
  expect(await found.holders()).toEqual({ alice: '100', bob: '7' });
});

test('an ERC-3643 token survives a reorg of its connection and a reindex, and finishes a recovery that it missed', async () => {
  const suite = await deployTrex(deployer);
  const { token } = suite;
  await onboard(suite, [{ wallets: [ALICE, BOB], country: 276 }]);
  await mined(token.batchMint([ALICE, BOB], [100, 100]));
  await mined(token.freezePartialTokens(ALICE, 95));
  const old = await Attached.to(issuer, 'erc3643', token);
  const { id } = old.answer.operation;
  await old.operation(id, 'awaiting-signature');
  const fork = await sandbox.provider.getBlockNumber();
  await old.sign(id, deployer);
  await sandbox.rpc('anvil_reorg', (await sandbox.provider.getBlockNumber()) - fork, []);
  await until('the reorg', async () => (await issuer.api('GET', `/v1/operations/${id}`)).status !== 'confirmed');
  await old.sign(id, deployer);
  await old.activate(VOLUME);
  await mined(token.forcedTransfer(BOB, ALICE, 1));
  expect(await old.attempt(ALICE, BOB, 5)).toEqual([]);

  await reindex('OLD');
  await old.settle();
  expect(await old.kindsOfTransfers()).toEqual(['mint', 'mint', 'forced', 'transfer']);
  expect(await old.attempt(ALICE, BOB, 6)).toEqual(['frozen', 'volume-limit']);

  await mined(token.removeAgent((await old.api('GET')).contracts.adapter));
  const { operationId } = await old.drift((drift) => drift.operationId);
  const recovery = await issuer.api('POST', '/v1/investors/bob/recoveries', {
    lost: BOB,
    replacement: NEW_BOB,
    ...REASON,
  });
  await old.operation(recovery.operation.id, 'confirmed');
  expect(await token.balanceOf(BOB)).toBe(104n);
  await old.sign(operationId, deployer);
  await old.settle();
  expect(await token.balanceOf(NEW_BOB)).toBe(104n);
});

test('a T-REX token that was born paused is still paused after a reindex', async () => {
  const suite = await deployTrex(deployer, { paused: true });
  await onboard(suite, [{ wallets: [ALICE], country: 276 }]);
  await mined(suite.token.mint(ALICE, 100));
  const old = await Attached.to(issuer, 'erc3643', suite.token);
  await old.sign(old.answer.operation.id, deployer);
  await old.activate();
  await reindex('OLD');
  await old.settle();
  expect(await old.attempt(ALICE, BOB, 1)).toEqual(['paused']);
});
