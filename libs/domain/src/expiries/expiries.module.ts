import { Module } from '@nestjs/common';
import { ExpiryQueries } from './expiries.queries';
import { ExpiryWarner } from './expiry-warner';

@Module({ providers: [ExpiryQueries, ExpiryWarner], exports: [ExpiryQueries, ExpiryWarner] })
export class ExpiriesModule {}
