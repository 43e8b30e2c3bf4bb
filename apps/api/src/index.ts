import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { createLogger } from '@gatehouse/domain/common';
import type { Settings } from '@gatehouse/domain/settings';
import { ApiModule } from './api.module';
import { configureServer, createAdapter } from './http/server';
import { serveSwagger } from './swagger/swagger';

/** How long requests in flight get to finish. */
const GRACE_MS = 10_000;

export interface RunningApi {
  url: string;
  stop(): Promise<void>;
}

async function stop(app: NestFastifyApplication): Promise<void> {
  const timer = setTimeout(() => app.getHttpServer().closeAllConnections(), GRACE_MS);
  await app.close().finally(() => clearTimeout(timer));
}

export async function startApi(settings: Settings): Promise<RunningApi> {
  const logger = createLogger('api', settings.logLevel);
  const app = await NestFactory.create<NestFastifyApplication>(ApiModule.forRoot(settings, logger), createAdapter(), {
    logger: false,
    abortOnError: false,
    bodyParser: false,
  });
  try {
    await configureServer(app);
    await serveSwagger(app);
    await app.listen(settings.port, settings.host);
  } catch (error) {
    await app.close();
    throw error;
  }
  const { address, family, port } = app.getHttpServer().address() as AddressInfo;
  const url = `http://${family === 'IPv6' ? `[${address}]` : address}:${port}`;
  logger.info({ url }, 'listening');
  return { url, stop: () => stop(app) };
}
