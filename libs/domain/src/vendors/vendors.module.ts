import { Module } from '@nestjs/common';
import { ChangeVendorHandler } from './change-vendor';
import { IdentityEvents } from './identity-events';
import { PutVendorHandler } from './put-vendor';
import { ReceiveIdentityWebhookHandler } from './receive-webhook';
import { RemoveVendorHandler } from './remove-vendor';
import { VendorCalls } from './vendor-calls';
import { Vendors } from './vendors';
import { VendorQueries } from './vendors.queries';

const SERVICES = [IdentityEvents, VendorCalls, VendorQueries, Vendors];

@Module({
  providers: [ChangeVendorHandler, PutVendorHandler, ReceiveIdentityWebhookHandler, RemoveVendorHandler, ...SERVICES],
  exports: SERVICES,
})
export class VendorsModule {}
