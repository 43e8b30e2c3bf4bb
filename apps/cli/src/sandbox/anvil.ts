import { anvilBinary } from './binaries';
import { Child, type OnSpawn } from './child';
import { LOOPBACK, freePort } from './ports';
import { rpc } from './rpc';
import { succeeds } from './wait';

export const CHAIN_ID = 31337;

/** The public phrase behind anvil's ten funded accounts. */
export const ANVIL_MNEMONIC = 'test test test test test test test test test test test junk';

/**
 * Enough for the deepest reorg that the worker follows. Without a bound, anvil writes the whole state of every older
 * block under the user's home.
 */
const STATES_KEPT = 300;

export interface AnvilOptions {
  logFile: string;
  port?: number;
  args?: string[];
  statesKept?: number;
  onSpawn?: OnSpawn;
}

export interface Anvil {
  url: string;
  child: Child;
}

/** Starts a chain on loopback that mines a block for each transaction. */
export async function startAnvil({
  logFile,
  port,
  args = [],
  statesKept = STATES_KEPT,
  onSpawn,
}: AnvilOptions): Promise<Anvil> {
  port ??= await freePort();
  const flags = [`--host=${LOOPBACK}`, `--port=${port}`, `--prune-history=${statesKept}`, '--quiet', ...args];
  // No inherited environment: ANVIL_* and FOUNDRY_* variables would change the chain, or open it to the network.
  const child = new Child({ name: 'anvil', command: anvilBinary(), args: flags, logFile, env: {} });
  onSpawn?.(child);
  const url = `http://${LOOPBACK}:${port}`;
  await child.ready(() => succeeds(rpc(url, 'eth_chainId')));
  return { url, child };
}
