import { Module } from '@nestjs/common';
import { AddBatchHandler } from './add-batch';
import { ChallengeBatchHandler } from './challenge-batch';
import { ChangeDepositRegistryHandler } from './change-deposit-registry';
import { CreateDepositRegistryHandler } from './create-deposit-registry';
import { DepositExtension } from './deposit-extension';
import { DepositQueries } from './deposits.queries';

@Module({
  providers: [
    AddBatchHandler,
    ChallengeBatchHandler,
    ChangeDepositRegistryHandler,
    CreateDepositRegistryHandler,
    DepositExtension,
    DepositQueries,
  ],
  exports: [DepositExtension, DepositQueries],
})
export class DepositsModule {}
