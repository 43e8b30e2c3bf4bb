import { Module } from '@nestjs/common';
import { SyncQueries } from './sync.queries';

@Module({ providers: [SyncQueries], exports: [SyncQueries] })
export class SyncModule {}
