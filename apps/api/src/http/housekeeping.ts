import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { IdempotentAnswers, RateWindows } from '@gatehouse/domain/access';
import { LOGGER, type Logger } from '@gatehouse/domain/common';
import { ExpireProposals } from '@gatehouse/domain/four-eyes';

const INTERVAL_MS = 60_000;

/** Clears away what has ended. No answer depends on it, and every process may do it at once. */
@Injectable()
export class Housekeeping implements OnApplicationBootstrap, OnModuleDestroy {
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly answers: IdempotentAnswers,
    private readonly windows: RateWindows,
    private readonly commands: CommandBus,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  async onApplicationBootstrap(): Promise<void> {
    this.timer = setInterval(() => void this.sweep(), INTERVAL_MS).unref();
    await this.sweep();
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
  }

  private async sweep(): Promise<void> {
    const chores = [this.answers.forgetOld(), this.windows.forgetEnded(), this.commands.execute(new ExpireProposals())];
    await Promise.all(
      chores.map((chore) => chore.catch((err: unknown) => this.logger.warn({ err }, 'housekeeping failed'))),
    );
  }
}
