import { Module } from '@nestjs/common';
import { EraseInvestorHandler } from './erase-investor';
import { ErasureQueries } from './erasure.queries';
import { SetRetentionHandler } from './retention';

@Module({ providers: [ErasureQueries, EraseInvestorHandler, SetRetentionHandler], exports: [ErasureQueries] })
export class ErasureModule {}
