import { Module } from '@nestjs/common';
import { ChecksModule } from '../checks';
import { HistoryModule } from '../history';
import { RequestMoveHandler } from './request-move';
import { TransferQueries } from './transfers.queries';

@Module({
  imports: [ChecksModule, HistoryModule],
  providers: [RequestMoveHandler, TransferQueries],
  exports: [TransferQueries],
})
export class MovesModule {}
