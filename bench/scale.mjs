// The same work at 10,000 and at 100,000 investors, each with a mint and ten transfers in the ledger. The ledger is read
// from a real chain's logs. BENCH_SIZES names two other sizes.
import { setTimeout as sleep } from 'node:timers/promises';
import { Contract } from 'ethers';
import { medianMs, peakMegabytes, secondsOf } from './support/measure.mjs';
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
import { atMost, formatFigure } from './support/report.mjs';
import { secondTransfer } from './support/transfers.mjs';

const SIZES = (process.env.BENCH_SIZES ?? '10000,100000').split(',').map(Number);
const TRANSFERS_EACH = 10;
const WALLETS_A_BLOCK = 250;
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
  note('a check that counts holders, after a write', 'flat', 'ms', counting.toSorted((a, b) => a - b)[10]);

  for (const list of ['/v1/investors', `${path}/holders`, `${path}/transfers`, '/v1/audit']) {
    let cursor = '';
    const nextPage = async () => {
      const { nextCursor } = await client.api('GET', `${list}?limit=100${cursor}`);
      cursor = nextCursor ? `&cursor=${nextCursor}` : '';
    };
    note(`a page of ${list.split('/').pop()}`, 'flat', 'ms', await medianMs(90, nextPage));
  }
  note(
    'one holder',
    'flat',
    'ms',
    await medianMs(50, () => client.api('GET', `${path}/holders/${pick(investors).ref}`)),
  );
}

async function measureWrites(platform, token, investors, note) {
  const { client, provider } = platform;
  note(
    'a transfer',
    'exact',
    'gas',
    Number((await secondTransfer(platform, token.contracts.token, investors)).gasUsed),
  );
  await platform.settle(token.path);
  let operation;
  const change = async (turn) => {
    const wait = { headers: { prefer: 'wait=60' } };
    ({ operation } = await client.api('PATCH', `/v1/investors/${investors[turn].ref}`, { kycLevel: 2 }, wait));
  };
  note("an investor's change, until confirmed", 'flat', 'ms', await medianMs(31, change));
  note(
    'its transaction',
    'exact',
    'gas',
    Number((await provider.getTransactionReceipt(operation.transactions[0].hash)).gasUsed),
  );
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
      for (const measure of [measureBulk, measureReads, measureWrites]) await measure(platform, token, investors, note);
    },
    { GATEHOUSE_NETWORK_LOCAL_POLL_MS: '200' },
  );
}
for (const [what, { growth, figures }] of SIZES.length > 1 ? rows : []) {
  atMost(`growth of ${what}`, [figures[1] / figures[0]], { reach: MAY_GROW[growth](SIZES[1] / SIZES[0]), unit: '×' });
}
