// The production processes with their default settings, on a database and chain of their own. Unlike `gatehouse dev`, it
// never saves the chain, and the worker's calls to the node can be watched.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { JsonRpcProvider, JsonRpcSigner, Wallet } from 'ethers';
import pg from 'pg';
import { ApiClient } from '../../dist/apps/cli/src/api-client.js';
import { CHAIN_ID, startAnvil } from '../../dist/apps/cli/src/sandbox/anvil.js';
import { Child } from '../../dist/apps/cli/src/sandbox/child.js';
import { freePort, LOOPBACK } from '../../dist/apps/cli/src/sandbox/ports.js';
import { startPostgres } from '../../dist/apps/cli/src/sandbox/postgres.js';
import database from '../../dist/apps/cli/src/database.js';
import { GATEHOUSE, inScratchDirectory } from './sandbox.mjs';

/** Each is a copy of the whole state. The worker reads at the block that it has indexed, which is never far back. */
const STATES_KEPT = 4;
const PROVIDER = { staticNetwork: true, cacheTimeout: -1, batchMaxCount: 1, batchStallTime: 0, pollingInterval: 10 };
/** High enough never to refuse, and still counted on every request. */
const RATE_LIMIT = '100000000';

/** Passes calls on to the node, and notes the method and the time of each. */
async function startTap(rpcUrl) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    calls.push({ method: JSON.parse(body).method, at: performance.now() });
    forward(rpcUrl, { method: 'POST', headers: { 'content-type': 'application/json' } }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode)),
    )
      .on('error', () => response.destroy())
      .end(body);
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  return {
    calls,
    url: `http://${LOOPBACK}:${server.address().port}`,
    stop: () => server.close().closeAllConnections(),
  };
}

class Platform {
  stoppers = [];
  workerKey = Wallet.createRandom();

  constructor(dir) {
    this.dir = dir;
  }

  async start(settings) {
    const logFile = (name) => join(this.dir, `${name}.log`);
    // anvil hashes its whole state for each block, unless it is a fork: so it forks an empty chain.
    const empty = await startAnvil({ logFile: logFile('anvil') });
    const fork = { args: [`--fork-url=${empty.url}`, '--no-storage-caching'], statesKept: STATES_KEPT };
    this.stoppers.push(() => empty.child.stop('SIGKILL'));
    const [postgres, anvil] = await Promise.all([
      startPostgres({ dir: join(this.dir, 'postgres'), password: 'bench', logFile: logFile('postgres') }),
      startAnvil({ logFile: logFile('anvil'), ...fork }),
    ]);
    this.stoppers.push(() => Promise.all([postgres.child.stop(), anvil.child.stop('SIGKILL')]));
    Object.assign(this, { databaseUrl: postgres.url, postgres: postgres.child, rpcUrl: anvil.url, anvil: anvil.child });
    this.provider = new JsonRpcProvider(anvil.url, CHAIN_ID, PROVIDER);
    this.tap = await startTap(anvil.url);
    this.stoppers.push(this.tap.stop, () => this.provider.destroy());
    await database.migrate(postgres.url);
    await this.signerAt(this.workerKey.address);

    const port = await freePort();
    this.apiUrl = `http://${LOOPBACK}:${port}`;
    this.env = {
      DATABASE_URL: postgres.url,
      GATEHOUSE_PORT: `${port}`,
      GATEHOUSE_RATE_LIMIT: RATE_LIMIT,
      GATEHOUSE_SECRET_KEY: randomBytes(32).toString('hex'),
      // An anchor would take the operator's nonce while a benchmark mints in its name.
      GATEHOUSE_ANCHOR_EVERY_MS: '0',
      GATEHOUSE_NETWORKS: 'local',
      GATEHOUSE_NETWORK_LOCAL_RPC_URL: anvil.url,
      GATEHOUSE_NETWORK_LOCAL_CHAIN_ID: `${CHAIN_ID}`,
      GATEHOUSE_NETWORK_LOCAL_CONFIRMATIONS: '1',
      ...settings,
    };
    await Promise.all([this.restartApi(), this.restartWorker()]);
    const administrator = new ApiClient(this.apiUrl, await database.createAdminKey(postgres.url, 'bench'));
    const { apiKey } = await administrator.api('POST', '/v1/issuers', { name: 'Bench' });
    this.client = new ApiClient(this.apiUrl, apiKey);
  }

  /** Runs a `gatehouse` command with the platform's settings. */
  run(args, settings = {}) {
    const child = new Child({
      name: `gatehouse ${args[0]}`,
      command: process.execPath,
      args: [GATEHOUSE, ...args],
      logFile: join(this.dir, `${args[0]}.log`),
      env: { ...process.env, ...this.env, ...settings },
    });
    this.stoppers.push(() => child.stop());
    return child;
  }

  /** A new process knows nothing, and its peak of memory is its own. */
  async restartApi() {
    await this.api?.stop();
    this.api = this.run(['api']);
    await this.api.ready(async () => (await fetch(`${this.apiUrl}/health/live`).catch(() => null))?.ok === true);
  }

  /** With `tapped`, its calls to the node show in `tap.calls`. */
  async restartWorker({ tapped = false } = {}) {
    await this.worker?.stop();
    const [{ started }] = await this.sql('select now()::text as started');
    this.worker = this.run(['worker'], {
      GATEHOUSE_NETWORK_LOCAL_RPC_URL: tapped ? this.tap.url : this.rpcUrl,
      GATEHOUSE_NETWORK_LOCAL_OPERATOR_KEY: this.workerKey.privateKey,
    });
    const holdsLock = `select from pg_locks join pg_stat_activity using (pid) where locktype = 'advisory' and backend_start > $1`;
    await this.worker.ready(async () => (await this.sql(holdsLock, [started])).length > 0);
  }

  async sql(text, values) {
    if (!this.pool) {
      this.pool = new pg.Pool({ connectionString: this.databaseUrl, max: 1 });
      this.stoppers.push(() => this.pool.end());
    }
    return (await this.pool.query(text, values)).rows;
  }

  /** From a write leaving to its transaction reaching the node, so the API's own time is part of it. Needs the tap. */
  async msToBroadcast(method, path, body) {
    const { calls } = this.tap;
    calls.length = 0;
    const asked = performance.now();
    await this.client.api(method, path, body);
    for (; ; await sleep(20)) {
      const broadcast = calls.find((call) => call.method === 'eth_sendRawTransaction');
      if (broadcast) return broadcast.at - asked;
    }
  }

  /** A funded signer for any address. */
  async signerAt(address) {
    await this.provider.send('anvil_impersonateAccount', [address]);
    await this.provider.send('anvil_setBalance', [address, '0xffffffffffffffffffff']);
    return new JsonRpcSigner(this.provider, address);
  }

  /** Waits until the chain has all that was accepted for a token, and the ledger all that the chain has. */
  async settle(tokenPath) {
    for (let rest = 10; ; rest = Math.min(500, rest * 1.5)) {
      const head = await this.provider.getBlockNumber();
      const { inSync, indexedBlock, drift } = await this.client.api('GET', `${tokenPath}/sync`);
      if (inSync && indexedBlock >= head) return;
      if (drift.length > 0) throw new Error(`The chain has drifted: ${JSON.stringify(drift[0])}`);
      await sleep(rest);
    }
  }
}

export function withPlatform(measure, settings = {}) {
  return inScratchDirectory(async (dir) => {
    const platform = new Platform(dir);
    try {
      await platform.start(settings);
      return await measure(platform);
    } finally {
      for (const stop of platform.stoppers.reverse()) await stop();
    }
  });
}
