import type { PoolClient } from 'pg';
import type { DataSource, EntityManager, QueryRunner } from 'typeorm';
import { sql } from '../database';
import { WORK_CHANNEL } from '../operations';

const HEARTBEAT_MS = 2000;
/** PostgreSQL ends a session that is silent this long, so a worker that hangs frees its networks as a dead one does. */
const SILENCE_LIMIT = '10s';

/** The right to be a network's only writer: an advisory lock, held by a connection of its own. */
export class NetworkLock {
  private isLost = false;
  private heartbeat?: NodeJS.Timeout;

  private constructor(
    private readonly runner: QueryRunner,
    private readonly connection: PoolClient,
  ) {}

  /** Undefined while another worker has it. `onWork` is called when work is queued, and when the lock is lost. */
  static async tryAcquire(
    dataSource: DataSource,
    network: string,
    onWork: () => void,
  ): Promise<NetworkLock | undefined> {
    const runner = dataSource.createQueryRunner();
    const lock = new NetworkLock(runner, (await runner.connect()) as PoolClient);
    try {
      const [answer] = await sql<{ acquired: boolean }>(
        runner.manager,
        'select pg_try_advisory_lock(hashtextextended($1, 0)) as acquired',
        [`gatehouse.network.${network}`],
      );
      if (answer?.acquired === true) return await lock.hold(onWork);
      await runner.release();
      return undefined;
    } catch (error) {
      await lock.release();
      throw error;
    }
  }

  get manager(): EntityManager {
    return this.runner.manager;
  }

  get lost(): boolean {
    return this.isLost;
  }

  /** Ends the connection rather than pooling it: that frees the lock whatever state the session is in. */
  async release(): Promise<void> {
    this.isLost = true;
    clearTimeout(this.heartbeat);
    this.connection.on('error', () => undefined);
    await (this.connection as PoolClient & { end(): Promise<void> }).end();
    await this.runner.release();
  }

  private async hold(onWork: () => void): Promise<this> {
    const lose = (): void => {
      this.isLost = true;
      onWork();
    };
    this.connection.on('notification', onWork).on('error', lose).on('end', lose);
    await this.runner.query(`
      set idle_session_timeout = '${SILENCE_LIMIT}';
      set idle_in_transaction_session_timeout = '${SILENCE_LIMIT}';
      listen ${WORK_CHANNEL}`);
    this.beat();
    return this;
  }

  private beat(): void {
    const again = (): void => this.beat();
    if (!this.isLost)
      this.heartbeat = setTimeout(() => void this.connection.query('select').then(again, again), HEARTBEAT_MS);
  }
}
