import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { ChainClient } from '@gatehouse/chain';
import { DataSource } from 'typeorm';
import { DomainError, invalidInput } from '../common';
import { sql } from '../database';
import { SETTINGS, type Settings } from '../settings';

export interface NetworkView {
  name: string;
  chainId: number;
  /** Null until a worker has reached the network. */
  operator: string | null;
  confirmations: number;
  indexedBlock: number | null;
  /** Why the worker is not making progress there. */
  trouble: string | null;
}

/** A network's time in Unix seconds: a test chain may run ahead of the wall clock, and a quiet one behind it. */
export function networkNow(indexedTime: number | string | null): number {
  return Math.max(Math.floor(Date.now() / 1000), Number(indexedTime ?? 0));
}

/** The configured networks, and a client for each. */
@Injectable()
export class Networks implements OnApplicationShutdown {
  private readonly clients: Map<string, ChainClient>;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly dataSource: DataSource,
  ) {
    this.clients = new Map(settings.networks.map((network) => [network.name, new ChainClient(network)]));
  }

  /** The network that a request means; it may leave the name out where there is only one. */
  resolve(name: string | undefined): string {
    const names = [...this.clients.keys()];
    const chosen = name ?? (names.length === 1 ? names[0] : undefined);
    if (chosen !== undefined && this.clients.has(chosen)) return chosen;
    const message = names.length === 0 ? 'no network is configured' : `must be one of ${names.join(', ')}`;
    throw invalidInput([{ path: 'network', message }]);
  }

  client(name: string): ChainClient {
    const client = this.clients.get(name);
    if (!client) throw new DomainError('unavailable', 'network-unavailable', `The network ${name} is not configured.`);
    return client;
  }

  /** The address that the worker signs with. */
  async operatorOf(name: string): Promise<string> {
    const operator = (await this.list()).find((network) => network.name === name)?.operator;
    if (operator) return operator;
    throw new DomainError('unavailable', 'network-unavailable', `No worker has reached ${name} yet. Try again later.`);
  }

  async list(): Promise<NetworkView[]> {
    const rows = await sql<{ name: string; operator: string; indexedBlock: string; trouble: string | null }>(
      this.dataSource.manager,
      `select name, operator, indexed_block as "indexedBlock", coalesce(halted, trouble) as trouble from network`,
    );
    return this.settings.networks.map(({ name, chainId, confirmations }) => {
      const row = rows.find((candidate) => candidate.name === name);
      return {
        name,
        chainId,
        operator: row?.operator ?? null,
        confirmations,
        indexedBlock: row ? Number(row.indexedBlock) : null,
        trouble: row ? row.trouble : 'No worker has reached this network yet.',
      };
    });
  }

  onApplicationShutdown(): void {
    for (const client of this.clients.values()) client.close();
  }
}
