import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { createLogger } from '@gatehouse/domain/common';
import { openOperators } from '@gatehouse/domain/sender';
import type { Settings } from '@gatehouse/domain/settings';
import { WorkerModule } from './worker.module';

export interface RunningWorker {
  stop(): Promise<void>;
}

export async function startWorker(settings: Settings): Promise<RunningWorker> {
  // A bad setting is reported before anything is connected to.
  const operators = await openOperators(settings);
  const logger = createLogger('worker', settings.logLevel);
  const context = await NestFactory.createApplicationContext(WorkerModule.forRoot(settings, logger, operators), {
    logger: false,
    abortOnError: false,
  });
  logger.info('Started');
  return { stop: () => context.close().then(() => logger.info('Stopped')) };
}
