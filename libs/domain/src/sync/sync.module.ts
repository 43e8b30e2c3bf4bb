import { Module } from '@nestjs/common';
import { DecideDriftHandler } from './decide-drift';
import { SetDriftModeHandler } from './set-drift-mode';
import { SyncQueries } from './sync.queries';

@Module({ providers: [SyncQueries, SetDriftModeHandler, DecideDriftHandler], exports: [SyncQueries] })
export class SyncModule {}
