import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { createLogger } from '@gatehouse/domain/common';
import { CoreModule } from '@gatehouse/domain/core';
import type { Settings } from '@gatehouse/domain/settings';

export interface RunningWorker {
  stop(): Promise<void>;
}

export async function startWorker(settings: Settings): Promise<RunningWorker> {
  const logger = createLogger('worker', settings.logLevel);
  const context = await NestFactory.createApplicationContext(CoreModule.forRoot(settings, logger), {
    logger: false,
    abortOnError: false,
  });
  return { stop: () => context.close() };
}
