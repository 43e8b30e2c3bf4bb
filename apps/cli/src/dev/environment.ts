import { SPARE_WALLETS } from '@gatehouse/domain/sample';
import { networkVariable } from '@gatehouse/domain/settings';
import { CHAIN_ID } from '../sandbox/anvil';
import { LOOPBACK } from '../sandbox/ports';

export const NETWORK = 'local';

/** The chain is on this machine, so asking it often is cheap, and makes a write final almost at once. */
const POLL_MS = 50;

interface Wiring {
  databaseUrl: string;
  rpcUrl: string;
  apiPort: number;
  operatorKey: string;
  secretKey: string;
}

/** The caller's settings, except that the sandbox only ever talks to its own database and chain, on loopback. */
export function childEnvironments(wiring: Wiring): Record<'api' | 'worker', NodeJS.ProcessEnv> {
  const variable = (suffix: string): string => networkVariable(NETWORK, suffix);
  const api = {
    [variable('POLL_MS')]: String(POLL_MS),
    [variable('CONFIRMATIONS')]: '1',
    [variable('BUMP_AFTER_MS')]: '3000',
    [variable('COMPARE_EVERY_MS')]: '20000',
    [variable('NEXT_OPERATORS')]: SPARE_WALLETS[2],
    GATEHOUSE_WATCH_EVERY_MS: '3000',
    GATEHOUSE_SECRET_KEY: wiring.secretKey,
    GATEHOUSE_ANCHOR_EVERY_MS: '10000',
    ...process.env,
    DATABASE_URL: wiring.databaseUrl,
    GATEHOUSE_HOST: LOOPBACK,
    GATEHOUSE_PORT: String(wiring.apiPort),
    GATEHOUSE_NETWORKS: NETWORK,
    [variable('RPC_URL')]: wiring.rpcUrl,
    [variable('CHAIN_ID')]: String(CHAIN_ID),
    [variable('OPERATOR_KEY')]: undefined,
  };
  return { api, worker: { ...api, [variable('OPERATOR_KEY')]: wiring.operatorKey } };
}
