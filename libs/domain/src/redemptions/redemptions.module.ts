import { Module } from '@nestjs/common';
import { BrokerModule } from '../broker';
import { ChecksModule } from '../checks';
import { HandleRedemptionHandler } from './handle-redemption';
import { RedemptionSteps } from './redemption-steps';
import { RedemptionWatch } from './redemption-watch';
import { RedemptionQueries } from './redemptions.queries';
import { ReturnRedemptionHandler } from './return-redemption';
import { SetRedemptionWalletHandler } from './set-wallet';

const SHARED = [RedemptionQueries, RedemptionSteps, RedemptionWatch];

@Module({
  imports: [BrokerModule, ChecksModule],
  providers: [...SHARED, HandleRedemptionHandler, ReturnRedemptionHandler, SetRedemptionWalletHandler],
  exports: SHARED,
})
export class RedemptionsModule {}
