import { join } from 'node:path';
import { computeAddress, parseEther, toQuantity } from 'ethers';
import { Client } from 'pg';
import { readSettings } from '@gatehouse/domain/settings';
import { print } from '../output';
import { Child } from '../sandbox/child';
import { startLastingChain } from '../sandbox/lasting-chain';
import { LOOPBACK } from '../sandbox/ports';
import { databaseUrlOf, startPostgres } from '../sandbox/postgres';
import { rpc } from '../sandbox/rpc';
import type { Ports } from './choose-ports';
import type { DataDirectory, DevInfo, Setup } from './data-directory';
import { NETWORK, childEnvironments } from './environment';
import type { Supervisor } from './supervisor';

const OPERATOR_FUNDS = parseEther('1000000');

type App = keyof DevInfo['pids'];

/** The four processes of a sandbox. Each start settles when the process is ready, and it is then kept running. */
export class Services {
  readonly apiUrl: string;
  readonly rpcUrl: string;
  readonly databaseUrl: string;
  readonly pids: DevInfo['pids'] = { api: 0, worker: 0 };
  /** Called when the API or the worker is ready again under a new pid. */
  onRestart?: () => Promise<void>;
  private readonly environments: Record<App, NodeJS.ProcessEnv>;

  constructor(
    private readonly supervisor: Supervisor,
    private readonly dir: DataDirectory,
    private readonly setup: Setup,
    private readonly ports: Ports,
  ) {
    this.apiUrl = `http://${LOOPBACK}:${ports.api}`;
    this.rpcUrl = `http://${LOOPBACK}:${ports.rpc}`;
    this.databaseUrl = databaseUrlOf(ports.database, setup.databasePassword);
    const { databaseUrl, rpcUrl } = this;
    this.environments = childEnvironments({
      databaseUrl,
      rpcUrl,
      apiPort: ports.api,
      operatorKey: setup.operatorKey,
      secretKey: setup.secretKey,
    });
    // A bad setting is reported now, and not as the crash of a child.
    readSettings(this.environments.worker);
  }

  async startDatabase(): Promise<void> {
    const dir = this.dir.path('postgres');
    const options = { dir, password: this.setup.databasePassword, port: this.ports.database };
    const { isElsewhere, home } = await this.supervisor.keep('server', (onSpawn) =>
      startPostgres({ ...options, logFile: this.dir.logFile('postgres'), onSpawn }),
    );
    if (isElsewhere) print(`PostgreSQL cannot run as root, nor reach ${dir} as "nobody": its files are in ${home}`);
  }

  async startChain(): Promise<void> {
    await this.supervisor.keep('server', async (onSpawn) => {
      const options = { port: this.ports.rpc, logFile: this.dir.logFile('anvil'), onSpawn };
      const anvil = await startLastingChain(this.dir.path('chain'), options);
      await rpc(anvil.url, 'anvil_setBalance', computeAddress(this.setup.operatorKey), toQuantity(OPERATOR_FUNDS));
      return anvil;
    });
  }

  startApi(): Promise<void> {
    return this.startApp('api', 'The API', async () => {
      const response = await fetch(`${this.apiUrl}/health/ready`);
      await response.arrayBuffer();
      return response.ok;
    });
  }

  startWorker(): Promise<void> {
    return this.startApp('worker', 'The worker', async () => {
      const client = new Client(this.databaseUrl).on('error', () => undefined);
      try {
        await client.connect();
        return (await client.query('select from network where name = $1', [NETWORK])).rowCount === 1;
      } finally {
        await client.end();
      }
    });
  }

  private async startApp(app: App, name: string, isReady: () => Promise<boolean>): Promise<void> {
    await this.supervisor.keep('client', async (onSpawn) => {
      const args = [join(__dirname, '..', 'main.js'), app];
      const env = this.environments[app];
      const child = new Child({ name, command: process.execPath, args, env, logFile: this.dir.logFile(app) });
      onSpawn(child);
      await child.ready(() => isReady().catch(() => false));
      this.pids[app] = child.pid ?? 0;
      await this.onRestart?.();
      return { child };
    });
  }
}
