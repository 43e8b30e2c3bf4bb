// Lists the violations of a token with 100,000 holders, and asks for checks meanwhile.
// The register is written straight into the tables: minting to each holder would take far longer than what is measured.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { SAMPLE_ALLOWED_TRANSFER } from '../dist/libs/domain/src/sample/index.js';
import { cpuSeconds, expectBelow, percentile } from './support/measure.mjs';
import { withSandbox } from './support/sandbox.mjs';

const TOKEN = '/v1/tokens/ACME';
const SEED = `
  with made as (
    insert into investor (issuer_id, ref, country, kyc_level, kyc_expires_at)
    select issuer_id, lpad(counted::text, 40, '0'), 'DE', 1, '2099-01-01' from token, generate_series(1, 100000) counted
    returning id, issuer_id, '0x' || ref as address),
  linked as (insert into wallet (issuer_id, address, investor_id) select issuer_id, address, id from made)
  insert into balance select token.id, made.address, 100 from token, made;
  analyze`;
const EXPIRE = `
  with expired as (
    update investor set kyc_expires_at = date_trunc('second', now()) where length(ref) = 40 and ref::numeric <= $1)
  delete from violation_scan`;

async function measure({ client, pids }, what) {
  const [started, cpuBefore] = [performance.now(), cpuSeconds(pids.api)];
  let took;
  const listing = client.api('GET', `${TOKEN}/violations`).finally(() => (took = performance.now() - started));
  const waits = [];
  while (took === undefined) {
    const asked = performance.now();
    await client.api('POST', `${TOKEN}/checks`, SAMPLE_ALLOWED_TRANSFER);
    waits.push(performance.now() - asked);
    await sleep(50);
  }
  const { total } = await listing;
  console.log(`${what}: ${total} listed, with ${(cpuSeconds(pids.api) - cpuBefore).toFixed(1)} s of the API's CPU`);
  expectBelow('the first page', took / 1000, 15, ' s');
  expectBelow('a check meanwhile, p95', percentile(waits, 0.95), 250, ' ms');
}

// The worker must neither scan first, nor find that the chain has no such holders.
const env = { GATEHOUSE_WATCH_EVERY_MS: '3600000', GATEHOUSE_NETWORK_LOCAL_COMPARE_EVERY_MS: '3600000' };
await withSandbox(
  async (sandbox) => {
    const database = new pg.Client(sandbox.databaseUrl);
    await database.connect();
    try {
      await database.query(SEED);
      for (const expired of [1000, 100_000]) {
        await database.query(EXPIRE, [expired]);
        await measure(sandbox, `${expired} expired`);
        await measure(sandbox, 'Again, with nothing changed');
      }
    } finally {
      await database.end();
    }
  },
  { env },
);
