import { type DynamicModule, Module } from '@nestjs/common';
import { AnchorsModule } from '@gatehouse/domain/anchors';
import { AdmissionModule } from '@gatehouse/domain/applications';
import { BrokerModule } from '@gatehouse/domain/broker';
import { ChecksModule } from '@gatehouse/domain/checks';
import type { Logger } from '@gatehouse/domain/common';
import { CoreModule } from '@gatehouse/domain/core';
import { ExpiriesModule } from '@gatehouse/domain/expiries';
import { OrdersModule } from '@gatehouse/domain/orders';
import { PoliciesModule } from '@gatehouse/domain/policies';
import { RescreeningModule } from '@gatehouse/domain/rescreening';
import type { Operators } from '@gatehouse/domain/sender';
import type { Settings } from '@gatehouse/domain/settings';
import { ViolationsModule } from '@gatehouse/domain/violations';
import { BackgroundJobs } from './background-jobs';
import { EXTENSIONS } from './extensions';
import { NetworkLoops, OPERATORS } from './network-loops';
import { PayoutJobs } from './payout-jobs';
import { PolicyClock } from './policy-clock';
import { ProbeServer } from './probe-server';

@Module({
  imports: [
    PoliciesModule,
    ChecksModule,
    AnchorsModule,
    ExpiriesModule,
    ViolationsModule,
    RescreeningModule,
    AdmissionModule,
    OrdersModule,
    BrokerModule,
    ...EXTENSIONS.map(([module]) => module),
  ],
  providers: [NetworkLoops, PolicyClock, PayoutJobs, BackgroundJobs, ProbeServer],
})
export class WorkerModule {
  static forRoot(settings: Settings, logger: Logger, operators: Operators): DynamicModule {
    return {
      module: WorkerModule,
      imports: [CoreModule.forRoot(settings, logger)],
      providers: [{ provide: OPERATORS, useValue: operators }],
    };
  }
}
