import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from '@gatehouse/domain/common';
import type { NetworkView } from '@gatehouse/domain/networks';
import type { ScheduleView } from '@gatehouse/domain/policies';
import type { TokenView } from '@gatehouse/domain/tokens';
import { clientCommand, type ClientOptions, parseSeconds, withClient } from '../client/command';
import { CommandFailed, Exit } from '../client/exit';
import type { Server } from '../client/server';
import { printable, table, withProgress } from '../client/terminal';

const PAUSE_MS = 1000;

interface StatusOptions extends ClientOptions {
  token?: string;
  wait?: boolean;
  timeout: number;
}

interface Sync {
  inSync: boolean;
  pending: number;
  driftTotal: number;
  trouble: string | null;
}

interface Status {
  inSync: boolean;
  networks: NetworkView[];
  tokens: (TokenView & { sync: Sync; scheduled: ScheduleView[] })[];
}

const pathOf = (symbol: string): string => `/v1/tokens/${encodeURIComponent(symbol)}`;

async function readTokens(server: Server, symbol: string | undefined): Promise<TokenView[]> {
  if (symbol !== undefined) return [await server.json<TokenView>('GET', pathOf(symbol))];
  const tokens: TokenView[] = [];
  for (let cursor: string | null = ''; cursor !== null;) {
    const page: Page<TokenView> = await server.json('GET', '/v1/tokens', { query: { cursor } });
    tokens.push(...page.items);
    cursor = page.nextCursor;
  }
  return tokens;
}

async function readStatus(server: Server, symbol: string | undefined): Promise<Status> {
  const tokens: Status['tokens'] = [];
  for (const token of await readTokens(server, symbol)) {
    const path = pathOf(token.symbol);
    const [sync, { items: scheduled }] = await Promise.all([
      server.json<Sync>('GET', `${path}/sync`),
      server.json<Page<ScheduleView>>('GET', `${path}/policies/schedules`, { query: { status: 'scheduled' } }),
    ]);
    tokens.push({ ...token, sync, scheduled });
  }
  const { items: networks } = await server.json<Page<NetworkView>>('GET', '/v1/networks');
  return { inSync: tokens.every(({ sync }) => sync.inSync && sync.trouble === null), networks, tokens };
}

function stateOf({ paused, contracts, sync }: Status['tokens'][number]): string {
  const parts = [
    contracts === null ? 'not deployed yet' : sync.inSync ? 'in sync' : 'not in sync',
    paused && 'paused',
    sync.pending > 0 && `${sync.pending} pending`,
    sync.driftTotal > 0 && `${sync.driftTotal} changed behind its back`,
    sync.trouble,
  ];
  return parts.filter(Boolean).join(', ');
}

function describe({ networks, tokens }: Status): string {
  const chains = networks.map(({ name, chainId, indexedBlock, trouble }) => {
    return { network: name, chain: chainId, block: indexedBlock, state: trouble ?? 'working' };
  });
  const rows = tokens.map((it) => ({
    ...it,
    token: it.symbol,
    policy: it.policyVersion ?? 'none',
    state: stateOf(it),
  }));
  const later = tokens.flatMap(({ symbol, scheduled }) =>
    scheduled.map(({ version, at }) => `${printable(symbol)}: version ${version} will be activated at ${at}.`),
  );
  return [
    table(['network', 'chain', 'block', 'state'], chains),
    rows.length > 0 ? table(['token', 'network', 'supply', 'policy', 'state'], rows) : 'There are no tokens yet.',
    later.join('\n'),
  ]
    .filter(Boolean)
    .join('\n\n');
}

export const statusCommand = clientCommand('status', [
  'gatehouse status',
  'gatehouse status --token ACME --wait --timeout 120 && echo "all on chain"',
])
  .description('show the networks and tokens; exits with 6 unless the chain has all that was accepted')
  .option('--token <symbol>', 'only this token')
  .option('--wait', 'wait until it has')
  .option('--timeout <seconds>', 'how long --wait waits', parseSeconds, 600)
  .action((options: StatusOptions) =>
    withClient(options, async (client) => {
      const deadline = Date.now() + (options.wait ? options.timeout * 1000 : 0);
      const status = await withProgress(options.wait ? 'Waiting for the chain' : 'Asking the server', async () => {
        for (; ; await sleep(PAUSE_MS)) {
          const latest = await readStatus(client.server, options.token);
          if (latest.inSync || Date.now() >= deadline) return latest;
        }
      });
      client.show(status, () => describe(status));
      if (!status.inSync) throw new CommandFailed(Exit.chain);
    }),
  );
