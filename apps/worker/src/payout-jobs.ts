import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { LOGGER, type Logger, Routine } from '@gatehouse/domain/common';
import { DistributionCalculator, DistributionClerk } from '@gatehouse/domain/distributions';
import { SettlementHerald } from '@gatehouse/domain/settlements';

const REST_MS = 1000;
/** A distribution takes several steps, and waits for the clerk between each two. */
const CLERK_REST_MS = 500;

/** What distributions and settlements need by the clock. A long calculation holds up no payment. */
@Injectable()
export class PayoutJobs implements OnApplicationBootstrap, OnModuleDestroy {
  private routines: Routine[] = [];

  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly calculator: DistributionCalculator,
    private readonly clerk: DistributionClerk,
    private readonly herald: SettlementHerald,
  ) {}

  onApplicationBootstrap(): void {
    const { logger } = this;
    this.routines = [
      new Routine((stopping) => this.calculator.run(stopping), REST_MS, logger.child({ job: 'shares' })),
      new Routine((stopping) => this.clerk.run(stopping), CLERK_REST_MS, logger.child({ job: 'distributions' })),
      new Routine((stopping) => this.herald.run(stopping), REST_MS, logger.child({ job: 'settlements' })),
    ];
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.routines.map((routine) => routine.stop()));
  }
}
