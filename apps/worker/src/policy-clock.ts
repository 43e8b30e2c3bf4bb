import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { LOGGER, type Logger, Routine } from '@gatehouse/domain/common';
import { DueSchedules } from '@gatehouse/domain/policies';

const LOOK_EVERY_MS = 500;

/** Activates policies whose set time has come. Every worker does, also one that stands by for its networks. */
@Injectable()
export class PolicyClock implements OnApplicationBootstrap, OnModuleDestroy {
  private routine?: Routine;

  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly schedules: DueSchedules,
  ) {}

  onApplicationBootstrap(): void {
    this.routine = new Routine(() => this.schedules.carryOut(), LOOK_EVERY_MS, this.logger.child({ job: 'schedules' }));
  }

  async onModuleDestroy(): Promise<void> {
    await this.routine?.stop();
  }
}
