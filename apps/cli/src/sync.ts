import type { ApiClient } from './api-client';
import { describeError } from './output';
import { rpc } from './sandbox/rpc';
import { until } from './sandbox/wait';

interface Sync {
  inSync: boolean;
  indexedBlock: number;
}

/** Waits until a token has no write on its way to the chain, and the chain's present head is indexed. */
export async function waitForSync(client: ApiClient, rpcUrl: string, symbol: string, seconds?: number): Promise<void> {
  let sync: Sync | undefined;
  const hasCaughtUp = async (): Promise<boolean> => {
    const head = Number(await rpc(rpcUrl, 'eth_blockNumber'));
    sync = await client.api<Sync>('GET', `/v1/tokens/${symbol}/sync`);
    return sync.inSync && sync.indexedBlock >= head;
  };
  try {
    await until(`${symbol} to be in sync`, hasCaughtUp, seconds);
  } catch (cause) {
    throw new Error(`${describeError(cause)}. Its last state: ${JSON.stringify(sync)}`, { cause });
  }
}
