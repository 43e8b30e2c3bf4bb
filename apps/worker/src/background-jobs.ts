import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { AnchorSchedule } from '@gatehouse/domain/anchors';
import { ApplicationRunner } from '@gatehouse/domain/applications';
import { emptyInboxes } from '@gatehouse/domain/audit';
import { IssuanceSteps } from '@gatehouse/domain/broker';
import { keepCensuses } from '@gatehouse/domain/census';
import { Changes } from '@gatehouse/domain/changes';
import { LOGGER, type Logger, Routine } from '@gatehouse/domain/common';
import { deleteLapsedSuspicions } from '@gatehouse/domain/erasure';
import { ExpiryWarner } from '@gatehouse/domain/expiries';
import { FollowUps } from '@gatehouse/domain/follow-ups';
import { trimJournal } from '@gatehouse/domain/journal';
import { refreshOperatorBalance, reviewAlerts } from '@gatehouse/domain/monitoring';
import { Networks } from '@gatehouse/domain/networks';
import { PaymentSteps } from '@gatehouse/domain/orders';
import { RedemptionSteps } from '@gatehouse/domain/redemptions';
import { SETTINGS, type Settings } from '@gatehouse/domain/settings';
import { ViolationScanner } from '@gatehouse/domain/violations';
import { Dispatcher } from '@gatehouse/domain/webhooks';
import { DataSource } from 'typeorm';

const AUDIT_REST_MS = 1000;
const APPLICATIONS_REST_MS = 1000;
const CENSUS_REST_MS = 2000;

/** What every worker does beside writing to networks. Each job has a loop of its own, so a slow one holds up no other. */
@Injectable()
export class BackgroundJobs implements OnApplicationBootstrap, OnModuleDestroy {
  private jobs: { stop(): Promise<void> }[] = [];

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly dataSource: DataSource,
    private readonly changes: Changes,
    private readonly networks: Networks,
    private readonly expiries: ExpiryWarner,
    private readonly violations: ViolationScanner,
    private readonly anchors: AnchorSchedule,
    private readonly applications: ApplicationRunner,
    private readonly payments: PaymentSteps,
    private readonly issuances: IssuanceSteps,
    private readonly redemptions: RedemptionSteps,
  ) {}

  onApplicationBootstrap(): void {
    const { settings, dataSource, changes, networks } = this;
    const { manager } = dataSource;
    const { watchEveryMs } = settings;
    const watch = (job: string, run: (stopping: AbortSignal) => Promise<void>): Routine =>
      new Routine(run, watchEveryMs, this.logger.child({ job }));
    this.jobs = [
      new Dispatcher({ manager, changes, settings, logger: this.logger.child({ job: 'webhooks' }) }),
      new Routine(() => emptyInboxes(manager), AUDIT_REST_MS, this.logger.child({ job: 'audit-inbox' })),
      new Routine((stopping) => this.anchors.run(stopping), AUDIT_REST_MS, this.logger.child({ job: 'anchors' })),
      new Routine(
        (stopping) => trimJournal(manager).then(() => keepCensuses(manager, stopping)),
        CENSUS_REST_MS,
        this.logger.child({ job: 'census' }),
      ),
      new Routine(
        (stopping) => this.applications.run(stopping),
        APPLICATIONS_REST_MS,
        this.logger.child({ job: 'applications' }),
      ),
      ...[this.payments, this.issuances, this.redemptions].map(
        (steps) => new FollowUps(steps, { manager, settings, logger: this.logger.child({ job: steps.table }) }),
      ),
      watch('erasure', () => deleteLapsedSuspicions(manager)),
      watch('expiries', (stopping) => this.expiries.warnAll(stopping)),
      watch('violations', (stopping) => this.violations.scanAll(stopping)),
      watch('alerts', () => reviewAlerts(dataSource, settings)),
      ...settings.networks.map(({ name }) =>
        watch('balance', () => refreshOperatorBalance(manager, networks, name, watchEveryMs)),
      ),
    ];
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.jobs.map((job) => job.stop()));
  }
}
