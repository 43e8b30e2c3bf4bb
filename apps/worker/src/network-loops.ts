import { Inject, Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { MoveJudge } from '@gatehouse/domain/checks';
import { LOGGER, type Logger } from '@gatehouse/domain/common';
import { Networks } from '@gatehouse/domain/networks';
import { Activations } from '@gatehouse/domain/policies';
import type { Operators } from '@gatehouse/domain/sender';
import { NetworkWorker } from '@gatehouse/domain/worker';
import { DataSource } from 'typeorm';
import { EXTENSIONS } from './extensions';

export const OPERATORS = Symbol('OPERATORS');

/** One loop for each network, so that one that is down stops no other. */
@Injectable()
export class NetworkLoops implements OnApplicationBootstrap, OnModuleDestroy {
  private workers: NetworkWorker[] = [];

  constructor(
    @Inject(OPERATORS) private readonly operators: Operators,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly dataSource: DataSource,
    private readonly networks: Networks,
    private readonly activations: Activations,
    private readonly moveJudge: MoveJudge,
    private readonly modules: ModuleRef,
  ) {}

  onApplicationBootstrap(): void {
    const { dataSource, activations, moveJudge } = this;
    const extensions = EXTENSIONS.map(([, extension]) => this.modules.get(extension, { strict: false }));
    this.workers = [...this.operators].map(([network, operator]) => {
      const logger = this.logger.child({ network: network.name });
      const client = this.networks.client(network.name);
      return new NetworkWorker({ network, client, operator, dataSource, logger, activations, moveJudge, extensions });
    });
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }
}
