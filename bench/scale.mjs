// The same work at 10,000 and at 100,000 investors, each with a mint and ten transfers in the ledger. The ledger is read
// from a real chain's logs. BENCH_SIZES names two other sizes.
import { setTimeout as sleep } from 'node:timers/promises';
import { Contract } from 'ethers';
import { cpuSeconds, medianMs, peakMegabytes, secondsOf } from './support/measure.mjs';
import { benchArtifact } from './support/artifacts.mjs';
import { withPlatform } from './support/platform.mjs';
import {
  createToken,
  importInvestors,
  makeInvestors,
  mintTo,
  pick,
  randomMove,
  REFERENCE_POLICY,
  units,
} from './support/register.mjs';
import { atMost, formatFigure, median } from './support/report.mjs';
import { secondTransfer } from './support/transfers.mjs';

const SIZES = (process.env.BENCH_SIZES ?? '10000,100000').split(',').map(Number);
const TRANSFERS_EACH = 10;
const WALLETS_A_BLOCK = 250;
const CHANGES = 50;
const NETWORK_LOCK = `select pid from pg_locks where locktype = 'advisory' and granted
  and (classid::bigint << 32 | objid::bigint) = hashtextextended('gatehouse.network.local', 0)`;
const HOLDER_CAP = { module: 'max-holders', params: { max: 1_000_000, perCountry: true } };
const POLICY = { ...REFERENCE_POLICY, rules: [...REFERENCE_POLICY.rules, HOLDER_CAP] };

/** By how much a figure may grow, given how much the data did. Timings get room for noise. */
const MAY_GROW = { exact: () => 1.01, flat: () => 1.5, linear: (data) => data * 1.3, bounded: () => 2 };

/** Real logs at the token's address, from code that stands in for it meanwhile. They leave every balance as it was. */
async function writeHistory(platform, address, investors) {
  const { provider } = platform;
  const { abi, deployedBytecode } = benchArtifact('TransferLogs');
  const logs = new Contract(address, abi, await platform.signerAt(investors[0].wallet));
  const code = await provider.getCode(address);
  await provider.send('anvil_setCode', [address, deployedBytecode]);
  for (let start = 0; start < investors.length; start += WALLETS_A_BLOCK) {
    const wallets = investors.slice(start, start + WALLETS_A_BLOCK).map(({ wallet }) => wallet);
    const { hash } = await logs.passAround(wallets, TRANSFERS_EACH, units(1), { gasLimit: 16_000_000 });
    while (!(await provider.send('eth_getTransactionByHash', [hash])).blockNumber) await sleep(5);
  }
  await provider.send('anvil_setCode', [address, code]);
}

async function measureBulk(platform, token, investors, note) {
  const { client } = platform;
  await platform.worker.stop();
  note('import', 'linear', 's', await secondsOf(() => importInvestors(platform, investors)));
  await platform.restartWorker();
  note('first sync', 'linear', 's', await secondsOf(() => platform.settle(token.path)));
  note("the worker's memory for the first sync", 'bounded', 'MB', peakMegabytes(platform.worker.pid));
  await mintTo(platform, token, investors);

  await platform.worker.stop();
  await writeHistory(platform, token.contracts.token, investors);
  await platform.restartWorker();
  await platform.settle(token.path);
  note('reindex', 'linear', 's', await secondsOf(() => platform.run(['reindex', '--token', token.symbol]).finished()));
  const compared = async () => (await platform.sql('select from registry where compared_at is not null')).length > 0;
  note(
    'full drift comparison',
    'linear',
    's',
    await secondsOf(async () => {
      while (!(await compared())) await sleep(100);
    }),
  );
  await platform.settle(token.path);
  note("the worker's memory for those two", 'bounded', 'MB', peakMegabytes(platform.worker.pid));
  const [{ count }] = await platform.sql('select count(*)::integer from transfer');
  if (count !== investors.length * (1 + TRANSFERS_EACH)) throw new Error(`The ledger has ${count} transfers.`);

  await platform.restartApi();
  await client.api('POST', `${token.path}/policies`, {
    ...POLICY,
    rules: [{ module: 'max-balance', params: { max: '10000' } }],
  });
  note('impact', 'linear', 's', await secondsOf(() => client.api('GET', `${token.path}/policies/2/impact`)));
  note("the API's memory for it", 'bounded', 'MB', peakMegabytes(platform.api.pid));
}

async function measureReads(platform, { path }, investors, note) {
  const { client } = platform;
  const newcomers = makeInvestors(1, 'new');
  await importInvestors(platform, newcomers);
  await platform.settle(path);
  // Autovacuum does this within a minute of a large write, which at the smaller size has not passed.
  await platform.sql('analyze');
  const check = (move) => client.api('POST', `${path}/checks`, move);
  await medianMs(300, () => check(randomMove(investors)));
  note('a check', 'flat', 'ms', await medianMs(300, () => check(randomMove(investors))));

  // After each write the API has to count the holders again.
  const counting = [];
  for (let turn = 0; turn < 21; turn += 1) {
    await client.api('PATCH', `/v1/investors/${pick(investors).ref}`, { accredited: true });
    await platform.settle(path);
    counting.push(await medianMs(1, () => check({ ...randomMove(investors), to: newcomers[0].wallet })));
  }
  note('a check that counts holders, after a write', 'flat', 'ms', median(counting));

  for (const list of ['/v1/investors', `${path}/holders`, `${path}/transfers`, '/v1/audit']) {
    let cursor = '';
    const nextPage = async () => {
      const { nextCursor } = await client.api('GET', `${list}?limit=100${cursor}`);
      cursor = nextCursor ? `&cursor=${nextCursor}` : '';
    };
    note(`a page of ${list.split('/').pop()}`, 'flat', 'ms', await medianMs(90, nextPage));
  }
  let lastPage = `${path}/holders?limit=1000`;
  for (let page = await client.api('GET', lastPage); page.nextCursor; page = await client.api('GET', lastPage)) {
    lastPage = `${path}/holders?limit=1000&cursor=${page.nextCursor}`;
  }
  note(
    'the last 1,000 holders, with wallets of nobody',
    'linear',
    'ms',
    await medianMs(9, () => client.api('GET', lastPage)),
  );
  note(
    'one holder',
    'flat',
    'ms',
    await medianMs(50, () => client.api('GET', `${path}/holders/${pick(investors).ref}`)),
  );
}

async function measureGas(platform, token, investors, note) {
  const { client, provider } = platform;
  note(
    'a transfer',
    'exact',
    'gas',
    Number((await secondTransfer(platform, token.contracts.token, investors)).gasUsed),
  );
  await platform.settle(token.path);
  const wait = { headers: { prefer: 'wait=60' } };
  const { operation } = await client.api('PATCH', `/v1/investors/${investors[0].ref}`, { kycLevel: 2 }, wait);
  const { gasUsed } = await provider.getTransactionReceipt(operation.transactions[0].hash);
  note("an investor's change", 'exact', 'gas', Number(gasUsed));
}

/** The time until a change is confirmed would measure anvil, which copies its whole state for each block. */
async function measureMirror(platform, token, investors, note) {
  await platform.restartWorker({ tapped: true });
  const change = async ({ ref }) => {
    const ms = await platform.msToBroadcast('PATCH', `/v1/investors/${ref}`, { kycLevel: 3 });
    await platform.settle(token.path);
    return ms;
  };
  for (const investor of investors.slice(-CHANGES)) await change(investor);

  // The mirror and the indexer do all their work on the connection that holds the network's lock.
  const [{ pid }] = await platform.sql(NETWORK_LOCK);
  const before = [pid, platform.anvil.pid].map(cpuSeconds);
  const waits = [];
  for (const investor of investors.slice(0, CHANGES)) waits.push(await change(investor));
  const [database, anvil] = [pid, platform.anvil.pid].map((id, at) => (1000 * (cpuSeconds(id) - before[at])) / CHANGES);
  note("an investor's change, until its broadcast", 'flat', 'ms', median(waits));
  note("the mirror's CPU time in the database, until it is confirmed", 'flat', 'ms', database);
  note("anvil's CPU time for it", 'not ours', 'ms', anvil);
}

const rows = new Map();
for (const size of SIZES) {
  const note = (what, growth, unit, figure) => {
    rows.set(what, { growth, unit, figures: [...(rows.get(what)?.figures ?? []), figure] });
    console.log(`        ${formatFigure(size)} investors, ${what}: ${formatFigure(figure)} ${unit}`);
  };
  await withPlatform(
    async (platform) => {
      const [token, investors] = [await createToken(platform, 'BIG', POLICY), makeInvestors(size)];
      for (const measure of [measureBulk, measureReads, measureGas, measureMirror])
        await measure(platform, token, investors, note);
    },
    { GATEHOUSE_NETWORK_LOCAL_POLL_MS: '200' },
  );
}
for (const [what, { growth, figures }] of SIZES.length > 1 ? rows : []) {
  if (!(growth in MAY_GROW)) continue;
  atMost(`growth of ${what}`, [figures[1] / figures[0]], { reach: MAY_GROW[growth](SIZES[1] / SIZES[0]), unit: '×' });
}
