import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { LOGGER, type Logger, Routine } from '../common';
import { announceStaleLists, ListRefresher } from '../lists';
import { SETTINGS, type Settings } from '../settings';
import { Lane } from './lane';
import { NameRescreener } from './name-rescreener';
import { dueIssuers } from './progress';
import { WalletRescreener } from './wallet-rescreener';

const LOOK_EVERY_MS = 1000;
const REFRESH_LOOK_EVERY_MS = 5000;
/** Wallets mostly wait for the database, and names for the processor. */
const AT_ONCE = { wallets: 4, names: 2 };

/** What every worker does for lists. Wallets have a lane of their own, so they never wait behind names. */
@Injectable()
export class ScreeningJobs implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly wallets: Lane;
  private readonly names: Lane;
  private routines: Routine[] = [];

  constructor(
    private readonly dataSource: DataSource,
    private readonly refresher: ListRefresher,
    wallets: WalletRescreener,
    names: NameRescreener,
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {
    this.wallets = new Lane((id) => wallets.step(id), AT_ONCE.wallets, logger.child({ job: 'rescreen-wallets' }));
    this.names = new Lane((id) => names.step(id), AT_ONCE.names, logger.child({ job: 'rescreen-names' }));
  }

  onApplicationBootstrap(): void {
    const { dataSource, refresher, settings } = this;
    const { watchEveryMs, lists } = settings;
    const every = (ms: number, job: string, run: (stopping: AbortSignal) => Promise<void>): Routine =>
      new Routine(run, Math.min(ms, watchEveryMs), this.logger.child({ job }));
    this.routines = [
      every(LOOK_EVERY_MS, 'rescreening', (stopping) => this.startDue(stopping)),
      every(REFRESH_LOOK_EVERY_MS, 'list-refresh', (stopping) => refresher.startDue(stopping)),
      every(watchEveryMs, 'stale-lists', () => announceStaleLists(dataSource.manager, lists)),
    ];
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.routines.map((routine) => routine.stop()));
    await Promise.all([this.wallets.settle(), this.names.settle(), this.refresher.settle()]);
  }

  private async startDue(stopping: AbortSignal): Promise<void> {
    for (const { issuerId, wallets, names } of await dueIssuers(this.dataSource.manager)) {
      if (wallets) this.wallets.start(issuerId, stopping);
      if (names) this.names.start(issuerId, stopping);
    }
  }
}
