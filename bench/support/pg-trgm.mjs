import { randomUUID } from 'node:crypto';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { startPostgres } from '../../dist/apps/cli/src/sandbox/postgres.js';
import { cpuSeconds } from './measure.mjs';

const SEARCH = {
  name: 'search',
  text: 'select id, max(similarity(name, $1)) as score from listed where name % $1 group by id order by 2 desc limit 10',
};
const WARM_UP = 50;

const fold = (text) => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();

/** Searches the names in a PostgreSQL of its own with a GIN trigram index. Only its backend's CPU is counted. */
export async function measurePgTrgm(names, queries, thresholds) {
  const dir = mkdtempSync(join(tmpdir(), 'gatehouse-bench-'));
  chmodSync(dir, 0o755);
  const server = await startPostgres({ dir: join(dir, 'postgres'), password: randomUUID(), logFile: join(dir, 'log') });
  const client = new pg.Client(server.url);
  try {
    await client.connect();
    await client.query('create extension pg_trgm; create table listed (id text, name text)');
    const columns = [names.map(({ id }) => id), names.map(({ name }) => fold(name))];
    await client.query('insert into listed select * from unnest($1::text[], $2::text[])', columns);
    await client.query('create index on listed using gin (name gin_trgm_ops)');
    await client.query('vacuum analyze listed');
    // The planner underrates the cost of `%`, and a scan would be many times slower than the index.
    await client.query('set enable_seqscan = off');
    const runs = [];
    for (const threshold of thresholds) runs.push(await measureAt(client, threshold, queries.map(fold)));
    return runs;
  } finally {
    await client.end();
    await server.child.stop();
    for (const path of [server.home, dir]) rmSync(path, { recursive: true, force: true });
  }
}

async function measureAt(client, threshold, queries) {
  await client.query("select set_config('pg_trgm.similarity_threshold', $1, false)", [threshold]);
  for (const query of queries.slice(0, WARM_UP)) await client.query({ ...SEARCH, values: [query] });
  const before = cpuSeconds(client.processID);
  for (const query of queries) await client.query({ ...SEARCH, values: [query] });
  return { threshold, perCpuSecond: queries.length / (cpuSeconds(client.processID) - before) };
}
