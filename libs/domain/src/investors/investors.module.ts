import { Module } from '@nestjs/common';
import { InvestorQueries } from './investors.queries';
import { WriteInvestorHandler } from './write-investor';

@Module({ providers: [InvestorQueries, WriteInvestorHandler], exports: [InvestorQueries] })
export class InvestorsModule {}
