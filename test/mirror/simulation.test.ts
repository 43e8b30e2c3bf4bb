import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Contract } from 'ethers';
import { abis } from '@gatehouse/chain';
import { countryNumber } from '@gatehouse/modules';
import { until } from '../../apps/cli/src/sandbox/wait';
import { mishaps } from './mishaps';
import { FUNDS, Rig, Scene } from './rig';
import { Dice } from './seeded';
import { Workload, roomyPolicy } from './workload';

const FAULTS = Number(process.env.SIMULATION_FAULTS ?? 20);
const SEED = process.env.SIMULATION_SEED ?? 'gatehouse';
let rig: Rig;

beforeAll(async () => {
  rig = await Rig.create(() => ({ GATEHOUSE_NETWORK_MAIN_COMPARE_EVERY_MS: '3000' }));
  rig.restartsWorkers = true;
  rig.startWorker();
});
afterAll(() => rig.stop());

it(
  `loses nothing and doubles nothing through ${FAULTS} faults, with two workers`,
  async () => {
    const dice = new Dice(SEED);
    const workloads: Workload[] = [];
    for (let issuers = 0; issuers < 2; issuers++) {
      workloads.push(new Workload(await Scene.create(rig, roomyPolicy(100)), dice));
      await workloads[issuers].addInvestors();
    }

    const struck: Record<string, number> = {};
    const total = () => Object.values(struck).reduce((sum, count) => sum + count, 0);
    const round = Object.entries(mishaps(rig, dice)).flatMap(([name, [often, mishap]]) =>
      Array.from({ length: often }, () => ({ name, mishap })),
    );
    while (total() < FAULTS) {
      for (const { name, mishap } of dice.shuffled(round)) {
        let counted = false;
        const count = () => {
          if (!counted) struck[name] = (struck[name] ?? 0) + 1;
          counted = true;
        };
        // The fault strikes while writes are being accepted, and the worker is busy with those before.
        await dice.pick(workloads).act();
        await Promise.all([
          sleep(dice.between(0, 60)).then(() => mishap(count)),
          ...workloads.map((workload) => workload.act()),
        ]);
        await rig.chain.rpc('anvil_setBalance', rig.operator.address, FUNDS);
        await sleep(dice.between(0, 250));
      }
      // Faults must not simply stop all work until the end.
      await Promise.all(workloads.map(({ scene }) => settled(scene)));
    }

    await rig.heal();
    await until('every operation to end', async () => {
      await Promise.all(workloads.map(({ scene }) => settled(scene)));
      return (await rig.sql(`select from operation where status not in ('confirmed', 'failed')`)).length === 0;
    });
    for (const workload of workloads) {
      await expectMintsExactlyOnce(workload);
      await expectLedgerToEqualChain(workload);
      await expectWantedToEqualActual(workload);
    }
    if (process.env.SIMULATION_FAULTS) {
      const operations = await rig.sql('select status, count(*) from operation group by 1');
      const transactions = await rig.sql('select status, count(*) from chain_transaction group by 1');
      const mints = workloads.flatMap((workload) => workload.mints).length;
      process.stderr.write(
        `${JSON.stringify({ faults: total(), struck, mints, operations, transactions }, null, 1)}\n`,
      );
    }
  },
  120_000 + FAULTS * 10_000,
);

/** A transaction that a stalled chain holds needs a block, which on a real chain would come by itself. */
function settled(scene: Scene) {
  let lastBlockAt = Date.now();
  return until(
    'the token to be in sync',
    async () => {
      if (Date.now() - lastBlockAt > 2000) lastBlockAt = await rig.chain.rpc('evm_mine').then(Date.now);
      const head = await rig.provider.getBlock('latest');
      const { body } = await scene.issuer.request('GET', `${scene.token.path}/sync`);
      return body.inSync && (await rig.sql('select from chain_block where hash = $1', [head!.hash])).length > 0;
    },
    180,
  ).catch(async (error) => {
    throw new Error(`${error.message}\n${await whatIsOpen(scene)}`);
  });
}

/** Timing differs from run to run, so a run that stalls has to say for itself where it stands. */
async function whatIsOpen(scene: Scene) {
  const state = {
    sync: (await scene.issuer.request('GET', `${scene.token.path}/sync`)).body,
    tasks: await rig.sql(`select * from chain_task where status in ('pending', 'submitted') order by id limit 5`),
    transactions: await rig.sql(`select * from chain_transaction where status = 'submitted' order by nonce limit 5`),
    head: await rig.provider.getBlockNumber(),
    nonce: await rig.provider.getTransactionCount(rig.operator.address),
    pool: await rig.chain.rpc('txpool_inspect'),
  };
  const logs = rig.workers.map(({ logFile }) => readFileSync(logFile, 'utf8').slice(-2000));
  return [JSON.stringify(state), ...logs].join('\n\n');
}

async function expectMintsExactlyOnce({ scene, mints }: Workload) {
  const confirmed = [1000];
  for (const mint of mints) {
    const { status, failure } = await scene.operation(mint);
    if (status === 'confirmed') confirmed.push(mint.amount);
    else expect({ ...mint, failure }).toMatchObject({ toAlice: false, failure: { code: 'transfer-refused' } });
  }
  expect((await scene.minted()).sort((a, b) => a - b)).toEqual(confirmed);
}

async function expectLedgerToEqualChain({ scene, wallets }: Workload) {
  const { token } = scene.contracts;
  const balances: Record<string, string> = {};
  for (const [ref, wallet] of [['alice', scene.alice], ['bob', scene.bob], ...wallets]) {
    const balance = await token.balanceOf(wallet);
    if (balance > 0n) balances[ref] = String(balance);
  }
  expect(await scene.holdings()).toEqual(balances);

  const indexed = await rig.sql(
    `select transaction_hash as hash, amount from transfer join token on token.id = token_id
     where issuer_id = $1 order by block_number, log_index`,
    [scene.issuer.id],
  );
  const logs = await token.queryFilter('Transfer', 0);
  expect(indexed).toEqual(
    logs.map(({ transactionHash, data }) => ({ hash: transactionHash, amount: String(BigInt(data)) })),
  );
}

async function expectWantedToEqualActual({ scene, wallets, frozen, lockups, version }: Workload) {
  const { token, manager } = scene.contracts;
  for (const [ref, wallet] of wallets) {
    const { kycLevel, country, blocked } = await scene.issuer.api('GET', `/v1/investors/${ref}`);
    expect(await scene.record(wallet)).toMatchObject({ kycLevel, country: countryNumber(country), blocked });
    expect(String(await token.getFrozenTokens(wallet))).toBe(frozen.get(wallet) ?? '0');
  }
  const terms = new Contract(await token.terms(), abis.terms, rig.provider);
  expect(await terms.lockedOf((await scene.record(scene.bob)).investor)).toBe(BigInt(lockups));
  expect(await manager.policyVersion()).toBe(BigInt(version));
  expect(await scene.audited('drift.detected')).toEqual([]);
}
