import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { DomainError, LOGGER, type Logger, messageOf } from '@gatehouse/domain/common';
import { readReadiness } from '@gatehouse/domain/monitoring';
import { SETTINGS, type Settings, SettingsError } from '@gatehouse/domain/settings';
import { DataSource } from 'typeorm';

/** Answers the same two probes as the API, where a port is set for them. A worker that stands by is ready too. */
@Injectable()
export class ProbeServer implements OnModuleInit, OnModuleDestroy {
  private server?: Server;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly dataSource: DataSource,
  ) {}

  async onModuleInit(): Promise<void> {
    const { workerPort, host } = this.settings;
    if (workerPort === undefined) return;
    this.server = createServer(({ url = '' }, response) => {
      void this.answer(url.replace(/\?.*/, '')).then(([status, body]) =>
        response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body)),
      );
    });
    await once(this.server.listen(workerPort, host), 'listening').catch((error: unknown) => {
      throw new SettingsError([`GATEHOUSE_WORKER_PORT cannot be listened on: ${messageOf(error)}.`]);
    });
    this.logger.info({ port: (this.server.address() as AddressInfo).port }, 'Answering probes');
  }

  onModuleDestroy(): void {
    this.server?.close().closeAllConnections();
  }

  private async answer(path: string): Promise<[status: number, body: object]> {
    if (path === '/health/live') return [200, { status: 'ok' }];
    if (path !== '/health/ready') return [404, { code: 'route-not-found' }];
    try {
      return [200, await readReadiness(this.dataSource.manager, this.settings)];
    } catch (error) {
      return [503, { code: error instanceof DomainError ? error.code : 'database-unavailable' }];
    }
  }
}
