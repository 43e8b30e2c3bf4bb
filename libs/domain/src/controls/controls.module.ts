import { Module } from '@nestjs/common';
import { TokensModule } from '../tokens';
import { FreezeQueries } from './freezes.queries';
import { SetFreezeHandler } from './set-freeze';
import { SetPausedHandler } from './set-paused';

@Module({
  imports: [TokensModule],
  providers: [FreezeQueries, SetFreezeHandler, SetPausedHandler],
  exports: [FreezeQueries],
})
export class ControlsModule {}
