// Imports registers into an issuer that has a token, so that the chain's work is queued too, and asks for checks meanwhile.
import { buffer } from 'node:stream/consumers';
import { getAddress, id } from 'ethers';
import pg from 'pg';
import { TABLE_WRITERS } from '../dist/libs/files/src/index.js';
import { cpuSeconds, expectBelow, peakMegabytes, percentile } from './support/measure.mjs';
import { checksWhile, withSandbox } from './support/sandbox.mjs';

const COLUMNS = ['ref', 'name', 'wallet', 'country', 'kycLevel', 'kycExpiresAt', 'accredited'];
const COUNTRIES = ['DE', 'France', 'USA', 'CH', 'Japan'];

const register = Array.from({ length: 100_000 }, (_, index) => [
  `${index}`.padStart(7, '0'),
  `Zoë Investor ${index}`,
  getAddress(id(`${index}`).slice(0, 42)),
  COUNTRIES[index % COUNTRIES.length],
  `${1 + (index % 3)}`,
  `${1 + (index % 28)}/${1 + (index % 12)}/2040`,
  index % 2 ? 'yes' : 'no',
]);

function fileOf(format, count) {
  async function* batches() {
    for (let start = 0; start < count; start += 1000) yield register.slice(start, start + 1000);
  }
  return buffer(TABLE_WRITERS[format].write({ name: 'investors', columns: COLUMNS, batches: batches() }));
}

/** The CPU time of the database process that stored the import. */
async function busiestConnection(databaseUrl) {
  const database = new pg.Client(databaseUrl);
  await database.connect();
  try {
    const { rows } = await database.query(`select pid from pg_stat_activity where application_name = 'gatehouse'`);
    return Math.max(...rows.map(({ pid }) => cpuSeconds(pid)));
  } finally {
    await database.end();
  }
}

async function measure(format, rows) {
  const file = await fileOf(format, rows);
  return withSandbox(async ({ client, pids, databaseUrl }) => {
    const [started, cpuBefore] = [performance.now(), cpuSeconds(pids.api)];
    let seconds;
    const importing = client.api('POST', '/v1/imports/investors', file).finally(() => {
      seconds = (performance.now() - started) / 1000;
    });
    const [{ created }, waits] = await Promise.all([importing, checksWhile(client, () => seconds === undefined)]);
    if (created !== rows) throw new Error(`${created} of ${rows} investors were created.`);
    const [cpu, megabytes] = [cpuSeconds(pids.api) - cpuBefore, peakMegabytes(pids.api)];
    const database = await busiestConnection(databaseUrl);
    const [median, longest] = [percentile(waits, 0.5), percentile(waits, 1)];
    console.log(
      `${rows} rows of ${format}: ${seconds.toFixed(1)} s; the API used ${cpu.toFixed(1)} s of CPU and ${megabytes.toFixed(0)} MB; ` +
        `its connection to the database ${database.toFixed(1)} s of CPU; ` +
        `${waits.length} checks meanwhile took ${median.toFixed(0)} ms in the median, and ${longest.toFixed(0)} ms at most`,
    );
    return { seconds, cpu, megabytes, longest };
  });
}

const tenth = await measure('csv', 10_000);
const whole = { csv: await measure('csv', 100_000), xlsx: await measure('xlsx', 100_000) };
for (const [format, { seconds, megabytes, longest }] of Object.entries(whole)) {
  expectBelow(`100,000 investors from ${format}`, seconds, 20, ' s');
  expectBelow("the API's memory", megabytes, 500, ' MB');
  expectBelow('the longest wait for a check', longest, 1000, ' ms');
}
expectBelow('time for ten times the rows', whole.csv.seconds / tenth.seconds, 13, '×');
expectBelow('CPU time for ten times the rows', whole.csv.cpu / tenth.cpu, 13, '×');
