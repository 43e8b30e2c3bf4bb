import { Inject, Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { conflict, DomainError, LOGGER, type Logger, WORKER_ID } from '../common';
import { sql } from '../database';
import { SecretBox } from '../secrets';
import { SETTINGS, type Settings } from '../settings';
import { download } from './download';
import { listSubject, OWNER } from './list';
import { type AlertedList, announce } from './list-alerts';
import { ListLoader } from './list-loader';
import type { ListSource, RefreshFailure } from './lists.queries';

const RETRY_MINUTES = 10;
/** Beyond the download's own limit, how long a refresh is its worker's. After that another takes it. */
const LEASE_MS = 600_000;
const REFRESHES_AT_ONCE = 4;

interface DueList extends AlertedList {
  id: string;
  source: ListSource;
  sealed: Buffer;
}

/** Fetches the lists that have a source. Any number of workers may. */
@Injectable()
export class ListRefresher {
  private readonly running = new Map<DueList, Promise<void>>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly loader: ListLoader,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Starts what is due, and does not wait for it. An owner gets one at a time, so a slow server holds up no other. */
  async startDue(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted && this.running.size < REFRESHES_AT_ONCE) {
      const list = await this.claim();
      if (!list) return;
      const refresh = this.refresh(list, stopping)
        .catch((err: unknown) => this.logger.warn({ err }, "A list's refresh could not be recorded"))
        .finally(() => this.running.delete(list));
      this.running.set(list, refresh);
    }
  }

  async settle(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private async claim(): Promise<DueList | undefined> {
    const busy = [...this.running.keys()].map(({ issuerId }) => issuerId ?? '');
    const [list] = await sql<DueList>(
      this.dataSource.manager,
      `update screening_list list set refresh_at = now() + $1 * interval '1 millisecond'
       where id = (
         select id from screening_list where refresh_at <= now() and coalesce(issuer_id::text, '') <> all($2)
         order by refresh_at limit 1 for no key update skip locked)
       returning id, issuer_id as "issuerId", name as list, ${OWNER} as owner, source, sealed_urls as sealed`,
      [this.settings.lists.downloadTimeoutMs + LEASE_MS, busy],
    );
    return list;
  }

  private async refresh(list: DueList, stopping: AbortSignal): Promise<void> {
    const { id, issuerId, source, sealed } = list;
    const { secretKeys, webhooks, lists } = this.settings;
    try {
      const urls = JSON.parse(new SecretBox(secretKeys).open(sealed, listSubject(id))) as string[];
      const files = await download(
        urls.map((url) => new URL(url)),
        { allowedRanges: webhooks.allowedRanges, timeoutMs: lists.downloadTimeoutMs, stopping },
      );
      const keeper = { issuerId, id: WORKER_ID, name: 'worker' };
      await this.loader.load(keeper, list.list, { format: source.format, files }, async ({ manager }) => {
        const before = await this.reschedule(manager, list, source.everyHours * 60, null);
        if (!before) throw conflict('source-changed', 'The source was changed during the download.');
        if (before.failure) await announce(manager, list, 'list.refresh-recovered');
      });
    } catch (error) {
      await this.recordFailure(list, error, stopping);
    }
  }

  private async recordFailure(list: DueList, error: unknown, stopping: AbortSignal): Promise<void> {
    const { manager } = this.dataSource;
    if (stopping.aborted) {
      await sql(manager, 'update screening_list set refresh_at = now() where id = $1 and source is not null', [
        list.id,
      ]);
      return;
    }
    this.logger.warn({ err: error, listId: list.id }, 'A list could not be refreshed');
    const known = error instanceof DomainError ? error : undefined;
    const failure: RefreshFailure = {
      code: known?.code ?? 'internal',
      message: known?.message ?? "The refresh failed. The worker's log has the cause.",
      digest: known?.extra.digest as string | undefined,
      at: new Date().toISOString(),
    };
    await manager.transaction(async (transaction) => {
      const before = await this.reschedule(transaction, list, RETRY_MINUTES, failure);
      if (before && before.failure?.code !== failure.code) {
        // The message may name the administrator's own servers, and every issuer gets the event.
        const message = list.issuerId === null ? undefined : failure.message;
        await announce(transaction, list, 'list.refresh-failed', { code: failure.code, message });
      }
    });
  }

  /** Gives the failure before this one, and nothing if the source is no longer the one that was fetched. */
  private async reschedule(
    manager: EntityManager,
    { id, sealed }: DueList,
    minutes: number,
    failure: RefreshFailure | null,
  ): Promise<{ failure: RefreshFailure | null } | undefined> {
    const [before] = await sql<{ failure: RefreshFailure | null }>(
      manager,
      'select refresh_failure as failure from screening_list where id = $1 and sealed_urls = $2 for no key update',
      [id, sealed],
    );
    if (!before) return undefined;
    // A refresh that was asked for meanwhile stays due.
    await sql(
      manager,
      `update screening_list set refresh_failure = $3,
         refresh_at = case when refresh_at > now() then now() + make_interval(mins => $2) else refresh_at end
       where id = $1`,
      [id, minutes, failure],
    );
    return before;
  }
}
