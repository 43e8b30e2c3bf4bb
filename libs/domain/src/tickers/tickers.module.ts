import { Module } from '@nestjs/common';
import { CreationGuards, TokensModule } from '../tokens';
import { ReleaseTickerHandler } from './release-ticker';
import { ReserveTickerHandler } from './reserve-ticker';
import { TickerQueries } from './tickers.queries';
import { TransferTickerHandler } from './transfer-ticker';
import { useTicker } from './use-ticker';

@Module({
  imports: [TokensModule],
  providers: [ReserveTickerHandler, TransferTickerHandler, ReleaseTickerHandler, TickerQueries],
  exports: [TickerQueries],
})
export class TickersModule {
  constructor(guards: CreationGuards) {
    guards.add(useTicker);
  }
}
