import { type DynamicModule, Module } from '@nestjs/common';
import { ChecksModule } from '@gatehouse/domain/checks';
import type { Logger } from '@gatehouse/domain/common';
import { CoreModule } from '@gatehouse/domain/core';
import { PoliciesModule } from '@gatehouse/domain/policies';
import type { Operators } from '@gatehouse/domain/sender';
import type { Settings } from '@gatehouse/domain/settings';
import { NetworkLoops, OPERATORS } from './network-loops';
import { PolicyClock } from './policy-clock';

@Module({ imports: [PoliciesModule, ChecksModule], providers: [NetworkLoops, PolicyClock] })
export class WorkerModule {
  static forRoot(settings: Settings, logger: Logger, operators: Operators): DynamicModule {
    return {
      module: WorkerModule,
      imports: [CoreModule.forRoot(settings, logger)],
      providers: [{ provide: OPERATORS, useValue: operators }],
    };
  }
}
