import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Pool } from 'pg';
import { SETTINGS, type Settings } from '../settings';
import { CONNECT_TIMEOUT_MS, SESSION_SETTINGS } from './data-source';

const CONNECTIONS = 8;

/**
 * Runs the prepared statements behind every check, on connections that plan each of them once. Left to itself,
 * PostgreSQL plans them for each call, which takes ten times as long as running them. Writes cannot hold these up.
 */
@Injectable()
export class HotStatements implements OnApplicationShutdown {
  private readonly pool: Pool;

  constructor(@Inject(SETTINGS) { databaseUrl }: Settings) {
    this.pool = new Pool({
      connectionString: databaseUrl,
      application_name: 'gatehouse',
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      max: CONNECTIONS,
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- the pool awaits it, though its type does not say so
      onConnect: (client): Promise<unknown> =>
        client.query(`${SESSION_SETTINGS}; set plan_cache_mode = force_generic_plan`),
    }).on('error', () => undefined);
  }

  async run<Row extends object>({ name, text }: { name: string; text: string }, values: unknown[]): Promise<Row[]> {
    return (await this.pool.query<Row>({ name, text, values })).rows;
  }

  onApplicationShutdown(): Promise<void> {
    return this.pool.end();
  }
}
