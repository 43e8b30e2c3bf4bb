import { Module } from '@nestjs/common';
import { CancelOperationHandler } from './cancel-operation';
import { QueueQueries } from './queue.queries';
import { RetryOperationHandler } from './retry-operation';

@Module({ providers: [QueueQueries, CancelOperationHandler, RetryOperationHandler], exports: [QueueQueries] })
export class QueueAdminModule {}
