import { Module } from '@nestjs/common';
import { EraseApplicantHandler } from './erase-applicant';
import { EraseInvestorHandler } from './erase-investor';
import { ErasureQueries } from './erasure.queries';
import { SetRetentionHandler } from './retention';

@Module({
  providers: [ErasureQueries, EraseInvestorHandler, EraseApplicantHandler, SetRetentionHandler],
  exports: [ErasureQueries],
})
export class ErasureModule {}
