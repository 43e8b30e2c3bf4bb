import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Contract } from 'ethers';
import { createAdminKey } from '@gatehouse/domain/access';
import { ApiClient } from '../../apps/cli/src/api-client';
import type { Child } from '../../apps/cli/src/sandbox/child';
import { freePort } from '../../apps/cli/src/sandbox/ports';
import { succeeds, until } from '../../apps/cli/src/sandbox/wait';
import { waitForSync } from '../../apps/cli/src/sync';
import { randomAddress, startChain, type TestChain } from '../support/chain';
import { Caller, type Json } from '../support/client';
import { startDatabase } from '../support/database';
import { spawnGatehouse, type Variables } from '../support/gatehouse';
import { KYC_ONLY } from '../support/issuer';
import type { TestDatabase } from '../support/postgres';
import { removeDirectory, scratchDirectory } from '../support/scratch';

export const reason = 'A test';
export const VERIFIED = { country: 'DE', kycLevel: 1, kycExpiresAt: '2099-01-01T00:00:00Z', accredited: false };
export const T = '/v1/tokens/ACME';

export function networkVariables(variables: Variables): Variables {
  return Object.fromEntries(Object.entries(variables).map(([key, value]) => [`GATEHOUSE_NETWORK_LOCAL_${key}`, value]));
}

/** A chain, a database and an API as in production, with a worker that can be restarted under any signer. */
export class Platform extends Caller {
  readonly dir = scratchDirectory();
  chain!: TestChain;
  client!: ApiClient;
  private database!: TestDatabase;
  private env!: Variables;
  private server?: Child;
  private worker?: Child;

  async start(): Promise<void> {
    [this.chain, this.database] = await Promise.all([startChain(), startDatabase()]);
    const port = await freePort();
    const network = { RPC_URL: this.chain.url, CHAIN_ID: '31337', CONFIRMATIONS: '1', POLL_MS: '25' };
    this.env = {
      DATABASE_URL: this.database.url,
      GATEHOUSE_RATE_LIMIT: '0',
      GATEHOUSE_NETWORKS: 'local',
      ...networkVariables({
        ...network,
        BUMP_AFTER_MS: '1000',
        NEXT_OPERATORS: [1, 3].map((index) => this.chain.wallets[index].address).join(),
      }),
    };
    const env = { ...this.env, GATEHOUSE_PORT: String(port) };
    this.server = spawnGatehouse(['api'], { env, logFile: join(this.dir, 'api.log') });
    this.client = new ApiClient(`http://127.0.0.1:${port}`, await createAdminKey(this.database.url, 'test'));
  }

  async startWorker(signer: Variables): Promise<void> {
    await this.stopWorker();
    const env = { ...this.env, ...networkVariables(signer) };
    this.worker = spawnGatehouse(['worker'], { env, logFile: join(this.dir, 'worker.log') });
    await this.server!.ready(() => succeeds(this.api('GET', '/health/live')));
  }

  async stopWorker(): Promise<void> {
    await this.worker?.stop('SIGKILL');
  }

  get workerLog(): string {
    return readFileSync(join(this.dir, 'worker.log'), 'utf8');
  }

  file(name: string, content: string): string {
    writeFileSync(join(this.dir, name), content);
    return join(this.dir, name);
  }

  async newIssuer(): Promise<Tenant> {
    const { id, apiKey } = await this.api('POST', '/v1/issuers', { name: 'Issuer' });
    return new Tenant(this, id, new ApiClient(this.client.apiUrl, apiKey));
  }

  async stop(): Promise<void> {
    await Promise.all([this.stopWorker(), this.server?.stop('SIGKILL')]);
    await Promise.all([this.chain?.stop(), this.database?.stop()]);
    removeDirectory(this.dir);
  }
}

/** An issuer with one token, ACME. Writes give the id of their operation. */
export class Tenant extends Caller {
  constructor(
    private readonly platform: Platform,
    readonly id: string,
    readonly client: ApiClient,
  ) {
    super();
  }

  async write(method: string, path: string, body?: unknown): Promise<string> {
    return (await this.api(method, path, body)).operation.id;
  }

  createToken(): Promise<string> {
    return this.write('POST', '/v1/tokens', { symbol: 'ACME', name: 'Acme', decimals: 0 });
  }

  async activate(policy: object = KYC_ONLY): Promise<string> {
    const { version } = await this.api('POST', `${T}/policies`, policy);
    return this.write('POST', `${T}/policies/${version}/activate`, {});
  }

  async addInvestor(ref: string, wallet = randomAddress()) {
    return { wallet, operation: await this.write('PUT', `/v1/investors/${ref}`, { ...VERIFIED, wallets: [wallet] }) };
  }

  mint(to: string, amount: number): Promise<string> {
    return this.write('POST', `${T}/mints`, { to, amount: String(amount) });
  }

  /** The operation, once it has one of these statuses. */
  async reaches(id: string, ...statuses: string[]): Promise<Json> {
    let operation: Json;
    const probe = async () => statuses.includes((operation = await this.api('GET', `/v1/operations/${id}`)).status);
    await until('an operation', probe, 40).catch(async () => {
      const sync = await this.api('GET', `${T}/sync`);
      const log = this.platform.workerLog.slice(-2500);
      throw new Error(`Not ${statuses.join(' or ')}: ${JSON.stringify({ operation, sync })}\n${log}`);
    });
    return operation;
  }

  /** The first file that the operation offers and that is not `other`, with its signer and its changes. */
  async offer(id: string, other?: Json): Promise<Json> {
    await this.reaches(id, 'awaiting-signature');
    return until('a file to sign', async () => {
      const { items } = await this.api('GET', `/v1/operations/${id}/signatures`);
      return items.find(({ file }) => file.meta.checksum !== other?.file.meta.checksum);
    });
  }

  settle(): Promise<void> {
    return waitForSync(this.client, this.platform.chain.url, 'ACME');
  }

  async token(): Promise<Contract> {
    const abi = [
      'function balanceOf(address) view returns (uint256)',
      'function canReceive(address) view returns (bool)',
      'function transfer(address, uint256)',
      'function mint(address, uint256)',
    ];
    return new Contract((await this.api('GET', T)).contracts.token, abi, this.platform.chain.provider);
  }

  async balanceOf(wallet: string): Promise<number> {
    return Number(await (await this.token()).balanceOf(wallet));
  }

  async audited(prefix: string): Promise<string[]> {
    const { items } = await this.api('GET', '/v1/audit?limit=1000');
    return items.map(({ action }) => action).filter((action) => action.startsWith(prefix));
  }
}
