// Calculates a distribution to 100,000 holders, and then asks for proofs and for its statement.
// The register is written straight into the tables: minting to each holder would take far longer than what is measured.
import { setTimeout as sleep } from 'node:timers/promises';
import { StandardMerkleTree } from '@openzeppelin/merkle-tree';
import pg from 'pg';
import { SAMPLE_STABLECOIN, SAMPLE_TREASURY } from '../dist/libs/domain/src/sample/index.js';
import { cpuSeconds, expectBelow, peakMegabytes, percentile, report } from './support/measure.mjs';
import { withSandbox } from './support/sandbox.mjs';

const HOLDERS = 100_000;
const LEAF = ['uint32', 'uint64', 'address', 'uint256'];
const SEED = `
  with made as (
    insert into investor (issuer_id, ref, country)
    select issuer_id, lpad(counted::text, 40, '0'), 'DE' from token, generate_series(1, ${HOLDERS}) counted
    returning id, issuer_id, '0x' || ref as address, ref::integer as counted),
  linked as (insert into wallet (issuer_id, address, investor_id) select issuer_id, address, id from made),
  mirrored as (insert into chain_fact
    select registry_id, 'record', made.address, 0, jsonb_build_object('investor', made.id::text, 'blocked', false) from token, made)
  insert into transfer (token_id, block_number, log_index, time, transaction_hash, kind, receiver, amount)
  select token.id, 0, counted, 0, '', 'mint', made.address, counted from token, made;
  analyze`;

async function timed(work) {
  const started = performance.now();
  return [await work(), performance.now() - started];
}

async function calculate({ client, pids }) {
  const terms = { paymentToken: SAMPLE_STABLECOIN.address, treasury: SAMPLE_TREASURY, withholdingPercent: '26.375' };
  const [cpuBefore, memoryBefore] = [cpuSeconds(pids.worker), peakMegabytes(pids.worker)];
  const { id } = await client.api('POST', '/v1/tokens/ACME/distributions', { amount: '1000000', ...terms });
  const path = `/v1/tokens/ACME/distributions/${id}`;
  const [{ merkleRoot }, took] = await timed(async () => {
    for (;;) {
      const distribution = await client.api('GET', path);
      if (distribution.status !== 'scheduled') return distribution;
      await sleep(250);
    }
  });
  console.log(`The worker used ${(cpuSeconds(pids.worker) - cpuBefore).toFixed(1)} s of CPU`);
  expectBelow('from the request to the root', took / 1000, 60, ' s');
  expectBelow("the rise of the worker's peak memory", peakMegabytes(pids.worker) - memoryBefore, 150, ' MB');
  return { path, merkleRoot };
}

async function prove({ client }, { path, merkleRoot }) {
  const waits = [];
  let valid = 0;
  for (let holder = 1; holder <= HOLDERS; holder += 999) {
    const [{ claim }, took] = await timed(() =>
      client.api('GET', `${path}/shares/0x${String(holder).padStart(40, '0')}`),
    );
    const { index, investor, wallet, amount } = claim.share;
    valid += Number(StandardMerkleTree.verify(merkleRoot, LEAF, [index, investor, wallet, amount], claim.proof));
    waits.push(took);
  }
  report(valid === waits.length, `${valid} of ${waits.length} proofs lead to the root`);
  expectBelow('a proof, p95', percentile(waits, 0.95), 100, ' ms');
}

// The worker must not find that the chain has no such holders.
const env = { GATEHOUSE_WATCH_EVERY_MS: '3600000', GATEHOUSE_NETWORK_LOCAL_COMPARE_EVERY_MS: '3600000' };
await withSandbox(
  async (sandbox) => {
    const database = new pg.Client(sandbox.databaseUrl);
    await database.connect();
    await database.query(SEED).finally(() => database.end());
    const distribution = await calculate(sandbox);
    await prove(sandbox, distribution);
    const [held, scanning] = await timed(() =>
      sandbox.client.api('GET', `${distribution.path}/shares?status=held-back`),
    );
    expectBelow(`going through all shares, to find ${held.items.length} held back`, scanning / 1000, 15, ' s');
    const [statement, exporting] = await timed(() => sandbox.client.api('GET', `${distribution.path}/statement`));
    expectBelow(`a statement of ${statement.split('\n').length - 2} rows`, exporting / 1000, 30, ' s');
  },
  { env },
);
