import { SAMPLE_ISSUER } from '@gatehouse/domain/sample';
import { ApiClient } from '../api-client';
import { stopRequested } from '../lifecycle';
import { print } from '../output';
import { choosePorts } from './choose-ports';
import { DataDirectory } from './data-directory';
import { announce } from './running';
import { loadSample } from './sample';
import { Services } from './services';
import { Supervisor } from './supervisor';

export interface DevOptions {
  dataDir: string;
  port: number;
  rpcPort: number;
  sample: boolean;
}

/** Runs a sandbox until the process is asked to stop, and leaves nothing running however it ends. */
export async function runDev(options: DevOptions): Promise<void> {
  if (process.platform === 'win32') throw new Error('`gatehouse dev` runs on Linux and macOS. On Windows, use WSL.');
  // The terminal may be closed, or a pipe's reader gone, while there is still a chain to save.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  const stop = stopRequested();
  const dir = new DataDirectory(options.dataDir);
  const release = await dir.processes.claim();
  const supervisor = new Supervisor(dir.processes);
  try {
    await Promise.race([stop, start(supervisor, dir, options).then(() => stop)]);
  } finally {
    await supervisor.stop();
    release();
  }
}

async function start(supervisor: Supervisor, dir: DataDirectory, options: DevOptions): Promise<void> {
  dir.unpublish();
  await dir.processes.stopOrphans();
  const ports = await choosePorts(options.port, options.rpcPort);
  const setup = await dir.setup(options.sample);
  const services = new Services(supervisor, dir, setup, ports);
  const { apiUrl, rpcUrl, databaseUrl, pids } = services;

  print(`Starting Gatehouse in ${dir.root}`);
  const [, , database] = await Promise.all([services.startDatabase(), services.startChain(), import('../database.js')]);
  await database.migrate(databaseUrl);
  const adminKey = (setup.adminKey ??= await database.createAdminKey(databaseUrl, 'sandbox administrator'));
  await dir.save(setup);

  await Promise.all([services.startApi(), services.startWorker()]);
  const apiKey = (setup.apiKey ??= await createIssuer(new ApiClient(apiUrl, adminKey)));
  await dir.save(setup);

  if (setup.sample === 'wanted' && options.sample) {
    print('Loading the sample');
    print(await loadSample(new ApiClient(apiUrl, apiKey), rpcUrl));
    await dir.save({ ...setup, sample: 'loaded' });
  }

  print(`
Gatehouse is ready. Open Swagger UI, press Authorize and paste the key.

  Swagger UI  ${apiUrl}/docs
  API key     ${apiKey}
  Chain       ${rpcUrl}
  More        ${dir.path('dev.json')} (administrator's key, database), ${dir.path('logs')}

Ctrl-C stops everything; the data stays.`);
  services.onRestart = (): Promise<void> => dir.publish({ apiUrl, apiKey, adminKey, rpcUrl, databaseUrl, pids });
  announce(dir.root);
  await services.onRestart();
}

async function createIssuer(administrator: ApiClient): Promise<string> {
  const { apiKey } = await administrator.api<{ apiKey: string }>('POST', '/v1/issuers', SAMPLE_ISSUER);
  return apiKey;
}
