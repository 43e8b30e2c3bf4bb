import { Module } from '@nestjs/common';
import { ChecksModule } from '../checks';
import { CloseOfferingHandler } from './close-offering';
import { CreateOfferingHandler } from './create-offering';
import { OfferingQueries } from './offerings.queries';
import { QuoteQueries } from './quotes.queries';
import { ReplaceTreasuryHandler } from './replace-treasury';
import { SetOfferingPausedHandler } from './set-offering-paused';
import { WithdrawFundsHandler } from './withdraw-funds';
import { OfferingsExtension } from './offerings.extension';

@Module({
  imports: [ChecksModule],
  providers: [
    CreateOfferingHandler,
    SetOfferingPausedHandler,
    CloseOfferingHandler,
    WithdrawFundsHandler,
    ReplaceTreasuryHandler,
    OfferingQueries,
    QuoteQueries,
    OfferingsExtension,
  ],
  exports: [OfferingQueries, QuoteQueries, OfferingsExtension],
})
export class OfferingsModule {}
