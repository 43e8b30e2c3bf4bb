import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Contract, Wallet, ZeroAddress, toBeHex } from 'ethers';
import { abis, unpackRecord } from '@gatehouse/chain';
import { createAdminKey } from '@gatehouse/domain/access';
import { migrate } from '@gatehouse/domain/database';
import type { Child } from '../../apps/cli/src/sandbox/child';
import { freePort } from '../../apps/cli/src/sandbox/ports';
import { type Postgres, startPostgres } from '../../apps/cli/src/sandbox/postgres';
import { succeeds, until } from '../../apps/cli/src/sandbox/wait';
import { type TestChain, startChain } from '../support/chain';
import { type Variables, spawnGatehouse } from '../support/gatehouse';
import { type Issuer, type TestToken, newIssuer } from '../support/issuer';
import { Sandbox } from '../support/sandbox';
import { removeDirectory } from '../support/scratch';
import { type FaultyProxy, startFaultyProxy } from './faulty-proxy';

export const FUNDS = toBeHex(10n ** 22n);

/** The production processes, each under the test's control, with the worker's node behind two faulty proxies. */
export class Rig extends Sandbox {
  chain!: TestChain;
  proxy!: FaultyProxy;
  spareProxy!: FaultyProxy;
  operator!: Wallet;
  env: Variables = {};
  restartsWorkers = false;
  readonly workers: Child[] = [];
  private workersStarted = 0;
  private postgres!: Postgres;
  private apiProcess?: Child;
  private addresses = { apiUrl: '', adminKey: '' };

  static async create(settings: (rig: Rig) => Variables = () => ({})): Promise<Rig> {
    const rig = new Rig();
    [rig.chain] = await Promise.all([startChain(), rig.startDatabase()]);
    [rig.proxy, rig.spareProxy] = await Promise.all([startFaultyProxy(rig.chain.url), startFaultyProxy(rig.chain.url)]);
    rig.operator = new Wallet(Wallet.createRandom().privateKey, rig.chain.provider);
    await rig.chain.rpc('anvil_setBalance', rig.operator.address, FUNDS);
    await migrate(rig.postgres.url);
    const port = await freePort();
    rig.addresses = { apiUrl: `http://127.0.0.1:${port}`, adminKey: await createAdminKey(rig.postgres.url, 'tests') };
    rig.env = {
      DATABASE_URL: rig.postgres.url,
      GATEHOUSE_PORT: String(port),
      GATEHOUSE_RATE_LIMIT: '0',
      GATEHOUSE_NETWORKS: 'main',
      GATEHOUSE_NETWORK_MAIN_RPC_URL: rig.proxy.url,
      GATEHOUSE_NETWORK_MAIN_CHAIN_ID: String(rig.chain.chainId),
      GATEHOUSE_NETWORK_MAIN_OPERATOR_KEY: rig.operator.privateKey,
      GATEHOUSE_NETWORK_MAIN_CONFIRMATIONS: '1',
      GATEHOUSE_NETWORK_MAIN_POLL_MS: '25',
      GATEHOUSE_NETWORK_MAIN_BUMP_AFTER_MS: '600',
      ...settings(rig),
    };
    rig.startWorker();
    await rig.startApi();
    return rig;
  }

  override get info() {
    const { url: databaseUrl } = this.postgres;
    return { ...this.addresses, apiKey: '', rpcUrl: this.chain.url, databaseUrl, pids: { api: 0, worker: 0 } };
  }

  startWorker(): Child {
    const logFile = join(this.dir, `worker-${++this.workersStarted}.log`);
    const worker = spawnGatehouse(['worker'], { logFile, env: this.env });
    this.workers.push(worker);
    // One that starts while the database is down exits, and a process manager would start it again.
    void worker.exited.then((ending) => {
      if (ending !== 'code 1' || !this.workers.includes(worker) || !this.restartsWorkers) return;
      this.workers.splice(this.workers.indexOf(worker), 1);
      this.startWorker();
    });
    return worker;
  }

  /** The worker that was the last to take a network over. */
  workerWithLock(): Promise<Child> {
    const tookOverAt = ({ logFile }: Child) =>
      [...readFileSync(logFile, 'utf8').matchAll(/"time":"([^"]+)".*Working on the network/g)].at(-1)?.[1] ?? '';
    return until('a worker to have the lock', () => {
      const [last] = this.workers.toSorted((a, b) => tookOverAt(b).localeCompare(tookOverAt(a)));
      return tookOverAt(last) !== '' && last;
    });
  }

  async stopWorker(worker: Child, signal: NodeJS.Signals = 'SIGKILL') {
    this.workers.splice(this.workers.indexOf(worker), 1);
    await worker.stop(signal);
  }

  async startApi() {
    await this.apiProcess?.stop('SIGKILL');
    this.apiProcess = spawnGatehouse(['api'], { logFile: join(this.dir, 'api.log'), env: this.env });
    await this.apiProcess.ready(() => succeeds(fetch(`${this.addresses.apiUrl}/health/live`)));
  }

  /** SIGQUIT is PostgreSQL's immediate shutdown, after which it recovers as from a crash. */
  async crashDatabase() {
    await this.postgres.child.stop('SIGQUIT');
    await this.startDatabase(Number(new URL(this.postgres.url).port));
  }

  async stopProcesses() {
    await Promise.all([...this.workers].map((worker) => this.stopWorker(worker)));
    await this.apiProcess?.stop('SIGKILL');
  }

  override async stop() {
    await this.stopProcesses();
    await this.halt();
    await Promise.all([this.proxy.stop(), this.spareProxy.stop(), this.chain.stop(), this.postgres.child.stop()]);
    if (!process.env.KEEP_TEST_LOGS) removeDirectory(this.dir);
  }

  /** Ends every fault that a test may have left. */
  async heal() {
    this.proxy.heal();
    this.spareProxy.heal();
    await this.chain.rpc('evm_setAutomine', true);
    await this.chain.rpc('anvil_setBalance', this.operator.address, FUNDS);
  }

  /** anvil loses blocks when it mines during a reorg, so mining stops, and a block in the making is waited for. */
  async reorg(depth: number) {
    await this.chain.rpc('evm_setAutomine', false);
    await this.chain.rpc('evm_mine');
    await this.chain.rpc('anvil_reorg', depth + 1, []);
    await this.chain.rpc('evm_setAutomine', true);
    await this.chain.rpc('evm_mine');
  }

  /** Keeps the worker from the chain while `act` runs, so that it meets all of it at once. */
  async whileWorkerIsCutOff<Result>(act: () => Promise<Result>): Promise<Result> {
    let refused = 0;
    const ends = [this.proxy, this.spareProxy].map((proxy) => proxy.add(() => (refused++, 'cut')));
    await until('the worker to be cut off', () => refused > 1);
    return act().finally(() => ends.forEach((end) => end()));
  }

  private async startDatabase(port?: number) {
    const logFile = join(this.dir, 'postgres.log');
    this.postgres = await startPostgres({
      dir: join(this.dir, 'postgres'),
      password: 'only-on-loopback',
      logFile,
      port,
    });
  }
}

/** An issuer with a live token and two investors, of whom alice holds 1,000. */
export class Scene {
  issuer!: Issuer;
  token!: TestToken;
  alice!: string;
  bob!: string;

  private constructor(readonly rig: Rig) {}

  static async create(rig: Rig, policy?: object, network?: string): Promise<Scene> {
    const scene = new Scene(rig);
    const issuer = (scene.issuer = await newIssuer(rig));
    [scene.alice, scene.bob] = [await issuer.addInvestor('alice'), await issuer.addInvestor('bob')];
    await issuer.api('POST', '/v1/tokens', { symbol: 'ACME', name: 'Acme', decimals: 0, network });
    await issuer.settle({ symbol: 'ACME' });
    scene.token = { ...(await issuer.api('GET', '/v1/tokens/ACME')), path: '/v1/tokens/ACME' };
    await issuer.activate(scene.token, policy);
    await scene.ended(await scene.mint(scene.alice, 1000));
    return scene;
  }

  /** A call to one of the token's routes. */
  api(method: string, route: string, body?: unknown) {
    return this.issuer.api(method, `${this.token.path}/${route}`, body);
  }

  mint(to: string, amount: number) {
    return this.api('POST', 'mints', { to, amount: String(amount) });
  }

  operation({ operation }: { operation: { id: string } }) {
    return this.issuer.api('GET', `/v1/operations/${operation.id}`);
  }

  reached(answer: { operation: { id: string } }, ...statuses: string[]) {
    return until(`an operation to be ${statuses.join(' or ')}`, async () => {
      const operation = await this.operation(answer);
      return statuses.includes(operation.status) && operation;
    });
  }

  ended(answer: { operation: { id: string } }) {
    return this.reached(answer, 'confirmed', 'failed');
  }

  settle() {
    return this.issuer.settle(this.token);
  }

  /** The token's sync status, once `holds` is true of it. */
  sync(holds: (sync: ReturnType<typeof JSON.parse>) => unknown = () => true) {
    return until('the sync status', async () => {
      const sync = await this.api('GET', 'sync');
      return holds(sync) ? sync : undefined;
    });
  }

  /** The contracts, called with the operator's key as someone who stole it would. */
  get contracts() {
    const { token, identityRegistry, complianceChecker } = this.token.contracts;
    return {
      token: new Contract(token, abis.token, this.rig.operator),
      registry: new Contract(identityRegistry, abis.registry, this.rig.operator),
      manager: new Contract(complianceChecker, abis.manager, this.rig.operator),
    };
  }

  async record(wallet: string) {
    return unpackRecord(await this.contracts.registry.recordOf(wallet));
  }

  async transfer(from: string, to: string, amount: number) {
    const sender = await this.rig.impersonate(from);
    const data = abis.token.encodeFunctionData('transfer', [to, amount]);
    return sender.sendUncheckedTransaction({ to: this.token.contracts.token, data, gasLimit: 1_000_000 });
  }

  /** The amounts of all mints on chain, in order. */
  async minted(): Promise<number[]> {
    const { token } = this.contracts;
    const logs = await token.queryFilter(token.filters.Transfer(ZeroAddress), 0);
    return logs.map(({ data }) => Number(data));
  }

  async holdings(): Promise<Record<string, string>> {
    const { items } = await this.api('GET', 'holders?limit=1000');
    return Object.fromEntries(items.map(({ ref, balance }: Record<string, string>) => [ref, balance]));
  }

  async audited(action: string) {
    const statement = 'select details from audit_entry where issuer_id = $1 and action = $2 order by id';
    return (await this.rig.sql(statement, [this.issuer.id, action])).map(({ details }) => details);
  }
}
