// Asks for the impact of a policy on 100,000 holders with as many transfers, and for checks meanwhile. A chain would
// need many minutes for that history, so it is written straight into the ledger of a token of its own.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { SAMPLE_POLICY } from '../dist/libs/domain/src/sample/index.js';
import { cpuSeconds, expectBelow, peakMegabytes, percentile } from './support/measure.mjs';
import { checksWhile, withSandbox } from './support/sandbox.mjs';

const HOLDERS = 100_000;
const TOKEN = '/v1/tokens/BIG';
const wallet = (number) => `'0x' || left(md5((${number})::text) || md5('w' || (${number})), 40)`;

/** Each investor is minted 1,000, and then sends up to 500 of it, one every five minutes. */
const HISTORY = `
  create temporary view big as select * from token where symbol = 'BIG';
  create temporary view numbers as select generate_series(1, ${HOLDERS}) as n;
  insert into investor (issuer_id, ref, country, kyc_level, kyc_expires_at, accredited, created_at)
  select issuer_id, 'n' || n, (array['DE', 'FR', 'US', 'CH', 'JP', 'GB', 'SG'])[1 + n % 7], 1 + n % 3, '2040-01-01',
    n % 2 = 0, '2020-01-01' from big, numbers;
  insert into wallet (issuer_id, address, investor_id, since)
  select issuer_id, ${wallet('substr(ref, 2)')}, id, created_at from investor where ref ~ '^n\\d';
  insert into transfer
  select id, 0, n, 1700000000, '0x' || repeat(md5(n::text), 2), 'mint', null, ${wallet('n')}, 1000 from big, numbers
  union all
  select id, 1, n, 1700000000 + 300 * n, '0x' || repeat(md5('t' || n), 2), 'transfer', ${wallet('n')},
    ${wallet(`1 + n * 7919 % ${HOLDERS}`)}, 1 + n % 500 from big, numbers;
  insert into balance select token_id, wallet, sum(leg.amount)
  from big join transfer on token_id = id, lateral (values (receiver, amount::numeric), (sender, -amount)) leg (wallet, amount)
  where wallet is not null group by 1, 2;
  insert into token_supply select id, ${HOLDERS} * 1000 from big;
  analyze;`;

const STRICTER = {
  eligibility: [
    {
      require: [
        { module: 'kyc-level', params: { min: 2 } },
        { module: 'country', params: { deny: ['US'] } },
      ],
    },
  ],
  rules: [
    { module: 'max-holders', params: { max: 10_000, perCountry: true } },
    { module: 'group-ownership', params: { percent: '10', among: [{ module: 'country', params: { allow: ['JP'] } }] } },
    { module: 'max-balance', params: { max: '1300' } },
    { module: 'volume-limit', params: { max: '400', period: 86_400, periods: 30 } },
    { module: 'holding-period', params: { terms: [{ seconds: 90 * 86_400 }] } },
    { module: 'lockup' },
    { module: 'holder-dates' },
  ],
};

async function timed(work) {
  const started = performance.now();
  return [await work(), (performance.now() - started) / 1000];
}

await withSandbox(async ({ client, pids, databaseUrl }) => {
  const wait = { headers: { prefer: 'wait=60' } };
  await client.api('POST', '/v1/tokens', { symbol: 'BIG', name: 'Big', decimals: 0 }, wait);
  await client.api('POST', `${TOKEN}/policies`, SAMPLE_POLICY);
  await client.api('POST', `${TOKEN}/policies/1/activate`, {}, wait);
  await client.api('POST', `${TOKEN}/policies`, STRICTER);
  await sleep(1000);

  // The worker would find a ledger that the chain knows nothing of, and set about repairing it.
  process.kill(pids.worker, 'SIGSTOP');
  const database = new pg.Client(databaseUrl);
  try {
    await database.connect();
    await database.query(HISTORY);
    const cpuBefore = cpuSeconds(pids.api);
    let running = true;
    const asking = timed(() => client.api('GET', `${TOKEN}/policies/2/impact`)).finally(() => (running = false));
    const [[impact, seconds], waits] = await Promise.all([asking, checksWhile(client, () => running)]);
    const { holders, becomeIneligible, overLimit, pastTransfers } = impact;
    if (holders !== HOLDERS || pastTransfers.replayed !== HOLDERS) throw new Error('Part of the history was left out.');
    console.log(
      `${becomeIneligible.total} holders become ineligible, ${overLimit.total} are over a cap, and ` +
        `${pastTransfers.refused} transfers are refused: ${seconds.toFixed(1)} s; the API used ` +
        `${(cpuSeconds(pids.api) - cpuBefore).toFixed(1)} s of CPU and ${peakMegabytes(pids.api).toFixed(0)} MB; ` +
        `${waits.length} checks meanwhile took ${percentile(waits, 0.5).toFixed(0)} ms in the median`,
    );
    for (const [what, path] of [
      ['the next page of the impact', `policies/2/impact?cursor=${pastTransfers.nextCursor}`],
      ['a page of the register at a past time', 'holders?at=2024-06-01'],
      ['1,000 transfers with their versions', 'transfers?limit=1000'],
    ]) {
      console.log(`${what}: ${(await timed(() => client.api('GET', `${TOKEN}/${path}`)))[1].toFixed(2)} s`);
    }
    expectBelow('the impact on 100,000 holders and transfers', seconds, 10, ' s');
    expectBelow('the longest wait for a check', percentile(waits, 1), 1000, ' ms');
  } finally {
    await database.end();
    process.kill(pids.worker, 'SIGCONT');
  }
});
