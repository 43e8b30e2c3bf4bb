import { Module } from '@nestjs/common';
import { ChecksModule } from '../checks';
import { ChangeBankHandler } from './bank';
import { CancelOrderHandler } from './cancel-order';
import { CreateOrderHandler } from './create-order';
import { DecidePaymentHandler } from './decide-payment';
import { ErasePayerHandler } from './erase-payer';
import { OrderQueries } from './orders.queries';
import { PaymentSteps } from './payment-steps';
import { ReceivePaymentHandler } from './receive-payment';

@Module({
  imports: [ChecksModule],
  providers: [
    ChangeBankHandler,
    CancelOrderHandler,
    CreateOrderHandler,
    DecidePaymentHandler,
    ErasePayerHandler,
    ReceivePaymentHandler,
    OrderQueries,
    PaymentSteps,
  ],
  exports: [OrderQueries, PaymentSteps],
})
export class OrdersModule {}
