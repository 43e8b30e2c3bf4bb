import { toQuantity } from 'ethers';
import { until } from '../../apps/cli/src/sandbox/wait';
import { runGatehouse } from '../cli/processes';
import { KYC_ONLY } from '../support/issuer';
import { down, laggingAt, logLimit } from './faults';
import { Rig, Scene } from './rig';

const DAILY_LIMIT = { ...KYC_ONLY, rules: [{ module: 'volume-limit', params: { max: '100' } }] };
let rig: Rig;

const newScene = (policy?: object) => Scene.create(rig, policy, 'main');
const mine = (blocks: number) => rig.chain.rpc('anvil_mine', toQuantity(blocks));
const reorg = (depth: number) => rig.chain.rpc('anvil_reorg', depth, []);
const maxAmount = async ({ alice, bob, ...scene }: Scene) =>
  (await scene.issuer.api('POST', `${scene.token.path}/checks`, { from: alice, to: bob, amount: '1' })).maxAmount;

beforeAll(async () => {
  // The second network's URL serves the first one's chain, so it never works; every test shows that this stops no other.
  rig = await Rig.create(({ proxy, spareProxy, chain, operator }) => ({
    GATEHOUSE_NETWORKS: 'wrong,main',
    GATEHOUSE_NETWORK_MAIN_RPC_URL: `${proxy.url}/secret-key,${spareProxy.url}`,
    GATEHOUSE_NETWORK_WRONG_RPC_URL: `${chain.url}/?secret-key`,
    GATEHOUSE_NETWORK_WRONG_CHAIN_ID: '1',
    GATEHOUSE_NETWORK_WRONG_OPERATOR_KEY: operator.privateKey,
  }));
});
afterEach(() => rig.heal());
afterAll(() => rig.stop());

it('sends nothing to a URL with the wrong chain id, and says so without showing the URL', async () => {
  const scene = await newScene();
  const created = await scene.issuer.api('POST', '/v1/tokens', {
    symbol: 'FAR',
    name: 'Far',
    decimals: 0,
    network: 'wrong',
  });
  expect(await scene.issuer.api('GET', '/v1/tokens/FAR/sync')).toMatchObject({
    inSync: false,
    trouble: 'RPC URL 1 of network wrong serves chain id 31337, and 1 is configured',
  });
  expect(await scene.operation(created)).toMatchObject({ status: 'pending', transactions: [] });
});

it('goes on through the next URL when one is down, and back', async () => {
  const scene = await newScene();
  for (const proxy of [rig.proxy, rig.spareProxy]) {
    const end = proxy.add(down);
    expect(await scene.ended(await scene.mint(scene.bob, 1))).toMatchObject({ status: 'confirmed' });
    end();
  }
  expect(await scene.holdings()).toEqual({ alice: '1000', bob: '2' });
});

test.each([
  [200, -32005, 'query returned more than 10000 results. Try with this block range [0x10, 0x14].'],
  [400, -32600, 'Under the Free tier plan, you can make eth_getLogs requests with up to a 10 block range.'],
  [413, -32614, 'eth_getLogs is limited to a 5 range'],
])('catches up through a limit on logs that comes as HTTP %i, code %i', async (status, code, message) => {
  const scene = await newScene();
  let refusals = 0;
  for (const proxy of [rig.proxy, rig.spareProxy]) {
    const limit = logLimit(1, { code, message }, status);
    proxy.add(
      async (call, forward) => (await limit(call, forward)) && (refusals++, { error: { code, message }, status }),
    );
  }
  await rig.whileWorkerIsCutOff(async () => {
    for (const amount of [1, 2, 3]) {
      await scene.transfer(scene.alice, scene.bob, amount);
      await mine(15);
    }
  });
  await scene.settle();
  expect(refusals).toBeGreaterThan(0);
  expect(await scene.holdings()).toEqual({ alice: '994', bob: '6' });
});

it('misses no log when the node that answers for logs lags behind the one that announced the block', async () => {
  const scene = await newScene();
  const lagging = laggingAt(await rig.provider.getBlockNumber());
  for (const proxy of [rig.proxy, rig.spareProxy]) {
    proxy.addFor(2, (call, forward) => (call.method === 'eth_getLogs' ? lagging(call, forward) : undefined));
  }
  await scene.transfer(scene.alice, scene.bob, 9);
  await scene.settle();
  expect(await scene.holdings()).toEqual({ alice: '991', bob: '9' });
});

it('leaves a node that has fallen behind for one that has not', async () => {
  const scene = await newScene();
  const head = await rig.provider.getBlockNumber();
  for (const [behind, other] of [
    [rig.proxy, rig.spareProxy],
    [rig.spareProxy, rig.proxy],
  ]) {
    other.heal();
    behind.add(laggingAt(head - 2));
    expect(await scene.ended(await scene.mint(scene.bob, 1))).toMatchObject({ status: 'confirmed' });
  }
  expect(await scene.minted()).toEqual([1000, 1, 1]);
});

describe('a reorg', () => {
  it("takes back transfers and rule state, and the worker's own transactions are sent again", async () => {
    const scene = await newScene(DAILY_LIMIT);
    await scene.transfer(scene.alice, scene.bob, 10);
    await scene.transfer(scene.alice, scene.bob, 30);
    const mint = await scene.mint(scene.bob, 7);
    const { transactions } = await scene.ended(mint);
    expect(await maxAmount(scene)).toBe('60');

    await reorg(2);
    await until('the mint to be mined again', async () => {
      const operation = await scene.operation(mint);
      return operation.status === 'confirmed' && operation.transactions[0].block > transactions[0].block;
    });
    expect(await scene.minted()).toEqual([1000, 7]);
    expect(await scene.holdings()).toEqual({ alice: '990', bob: '17' });
    expect(await maxAmount(scene)).toBe('90');
  });

  it('in the middle of a simulation fails no task', async () => {
    const scene = await newScene();
    const carol = await scene.issuer.addInvestor('carol');
    await scene.settle();
    let losingCarol: Promise<void> | undefined;
    for (const proxy of [rig.proxy, rig.spareProxy]) {
      proxy.add(async ({ method }) => {
        if (method === 'eth_estimateGas') await (losingCarol ??= rig.reorg(1));
        return undefined;
      });
    }
    expect(await scene.ended(await scene.mint(carol, 7))).toMatchObject({ status: 'confirmed' });
    expect(losingCarol).toBeDefined();
    expect(await scene.holdings()).toEqual({ alice: '1000', carol: '7' });
  });

  it('that takes a whole token away ends with the same contracts and balances', async () => {
    const before = await rig.provider.getBlockNumber();
    const scene = await newScene(DAILY_LIMIT);
    const head = await rig.provider.getBlockNumber();
    await reorg(head - before);
    await scene.sync(({ inSync, indexedBlock }) => inSync && indexedBlock > head);
    expect(await scene.minted()).toEqual([1000]);
    expect(await scene.holdings()).toEqual({ alice: '1000' });
    expect(await scene.audited('drift.detected')).toEqual([]);
  });

  it('is assumed when the chain stays shorter than the ledger', async () => {
    const scene = await newScene();
    const snapshot = await rig.chain.rpc('evm_snapshot');
    await scene.transfer(scene.alice, scene.bob, 10);
    await scene.settle();
    await rig.chain.rpc('evm_revert', snapshot);
    await until('the transfer to be taken back', async () => (await scene.holdings()).alice === '1000');
    expect(await scene.holdings()).toEqual({ alice: '1000' });
  });

  it('deeper than the watched blocks stops the network until it is reindexed', async () => {
    const scene = await newScene();
    const snapshot = await rig.chain.rpc('evm_snapshot');
    await scene.transfer(scene.alice, scene.bob, 10);
    await scene.ended(await scene.mint(scene.bob, 7));
    await mine(270);
    await scene.settle();
    await mine(260);
    await scene.settle();
    await rig.whileWorkerIsCutOff(async () => {
      await rig.chain.rpc('evm_revert', snapshot);
      await mine(540);
    });
    const { inSync, trouble } = await scene.sync((sync) => sync.trouble?.includes('stopped'));
    expect([inSync, trouble]).toEqual([false, expect.stringContaining('more than 257 blocks deep')]);
    const check = await scene.issuer.request('POST', `${scene.token.path}/checks`, {
      from: scene.bob,
      to: scene.alice,
      amount: '17',
    });
    expect(check.status).toBe(503);

    expect(await runGatehouse(['reindex', '--network', 'main'], rig.env)).toMatchObject({ ending: 'code 0' });
    await until('the mint to be sent again', async () => (await scene.minted()).length === 2);
    await scene.settle();
    expect(await scene.holdings()).toEqual({ alice: '1000', bob: '7' });
  });
});

it("rebuilds a token's ledger from logs with gatehouse reindex", async () => {
  const scene = await newScene(DAILY_LIMIT);
  await scene.transfer(scene.alice, scene.bob, 40);
  await scene.settle();
  await rig.sql('update balance set amount = 1 where wallet = $1', [scene.alice]);
  await rig.sql(
    `delete from chain_fact where kind like 'cell:%' and scope in (select id from token where issuer_id = $1)`,
    [scene.issuer.id],
  );

  const ambiguous = await runGatehouse(['reindex', '--token', 'ACME'], rig.env);
  expect(ambiguous).toEqual({ ending: 'code 1', output: expect.stringContaining('Several issuers have a token ACME') });
  const done = await runGatehouse(['reindex', '--token', 'ACME', '--issuer', scene.issuer.id], rig.env);
  expect(done).toEqual({ ending: 'code 0', output: expect.stringContaining('The ledger is rebuilt.') });
  expect(await scene.holdings()).toEqual({ alice: '960', bob: '40' });
  expect(await maxAmount(scene)).toBe('60');
  expect(await scene.sync()).toMatchObject({ inSync: true, drift: [] });
});
