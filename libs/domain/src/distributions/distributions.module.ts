import { Module } from '@nestjs/common';
import { ExportsModule } from '../exports';
import { DistributionCalculator } from './calculator';
import { CancelDistributionHandler } from './cancel-distribution';
import { DistributionClerk } from './clerk';
import { CreateDistributionHandler } from './create-distribution';
import { DistributionsExtension } from './distributions.extension';
import { DistributionQueries } from './distributions.queries';
import { RequestPushHandler } from './request-push';

const SERVICES = [DistributionQueries, DistributionCalculator, DistributionClerk, DistributionsExtension];

@Module({
  imports: [ExportsModule],
  providers: [CreateDistributionHandler, CancelDistributionHandler, RequestPushHandler, ...SERVICES],
  exports: SERVICES,
})
export class DistributionsModule {}
