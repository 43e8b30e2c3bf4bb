import { Module } from '@nestjs/common';
import { ChecksModule } from '../checks';
import { RequestMoveHandler } from './request-move';
import { TransferQueries } from './transfers.queries';

@Module({ imports: [ChecksModule], providers: [RequestMoveHandler, TransferQueries], exports: [TransferQueries] })
export class MovesModule {}
