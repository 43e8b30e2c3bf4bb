import { join } from 'node:path';
import { ApiClient } from '../../../apps/cli/src/api-client';
import { CHAIN_ID } from '../../../apps/cli/src/sandbox/anvil';
import { freePort, LOOPBACK } from '../../../apps/cli/src/sandbox/ports';
import { spawnGatehouse, type Variables } from '../../support/gatehouse';
import type { Sandbox } from '../../support/sandbox';

/** A second API process on a sandbox's database and chain, with settings of its own. */
export async function startOtherApi(sandbox: Sandbox, settings: Variables, port?: number) {
  port ??= await freePort();
  const url = `http://${LOOPBACK}:${port}`;
  const env = {
    DATABASE_URL: sandbox.info.databaseUrl,
    GATEHOUSE_PORT: `${port}`,
    GATEHOUSE_RATE_LIMIT: '0',
    GATEHOUSE_NETWORKS: 'local',
    GATEHOUSE_NETWORK_LOCAL_CHAIN_ID: `${CHAIN_ID}`,
    GATEHOUSE_NETWORK_LOCAL_RPC_URL: sandbox.info.rpcUrl,
    ...settings,
  };
  const child = spawnGatehouse(['api'], { logFile: join(sandbox.dir, `api-${port}.log`), env });
  await child.ready(async () => (await fetch(`${url}/health/live`).catch(() => null))?.ok === true);
  return { url, stop: () => child.stop('SIGKILL') };
}

export async function withOtherApi(
  sandbox: Sandbox,
  settings: Variables,
  use: (client: (key: string) => ApiClient) => Promise<void>,
) {
  const { url, stop } = await startOtherApi(sandbox, settings);
  try {
    await use((key) => new ApiClient(url, key));
  } finally {
    await stop();
  }
}
