import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { PAYMENT_STATUSES, type PaymentStatus } from '@gatehouse/domain/orders';
import { Field, Is, PageQuery, ReasonDto } from '../http';
import { Followed, TEXT_OR_NULL } from './followed.dto';
import { MONEY } from './orders.dto';

export class PaymentParams {
  @Field(Is.text(64), { description: 'From the list of payments.' })
  id!: string;
}

export class PaymentQuery extends PageQuery {
  @Field(Is.oneOf(PAYMENT_STATUSES), { optional: true, description: '`queued` gives those that wait for a decision.' })
  status?: PaymentStatus;

  @Field(Is.text(255), { optional: true, description: "The `id` in the bank's message." })
  bankId?: string;
}

export class MintForPaymentDto extends ReasonDto {
  @Field(Is.text(64), { optional: true, description: "The `id` of the order. By default, the payment's own." })
  order?: string;

  @Field(Is.amount, {
    optional: true,
    description: "How many tokens it buys. Needed unless it is the order's total, and the first to be minted for.",
  })
  amount?: string;

  @Field(Is.address, { optional: true, description: "Another of the buyer's wallets, as after a recovery." })
  wallet?: string;
}

export class AssignPaymentDto extends ReasonDto {
  @Field(Is.text(64), { description: 'The `id` of the order that the payer meant.', example: 'the id of an order' })
  order!: string;
}

export class RefundPaymentDto extends ReasonDto {
  @Field(MONEY, {
    optional: true,
    description: 'All that has been paid back so far; by default the whole. With less, the rest stays in the queue.',
  })
  amount?: string;
}

class PaymentMint {
  @ApiProperty() to!: string;
  @ApiProperty() amount!: string;
}

class Payer {
  @ApiProperty(TEXT_OR_NULL) name!: string | null;
  @ApiProperty(TEXT_OR_NULL) account!: string | null;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'The free text that came with the money.' }) reference!: string | null;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'The whole body, where it could not be read.' }) message!: string | null;
}

export class BankPayment extends Followed {
  @ApiProperty({ enum: PAYMENT_STATUSES }) status!: string;
  @ApiProperty() bankId!: string;
  @ApiProperty({ ...TEXT_OR_NULL, example: '1250' }) amount!: string | null;
  @ApiProperty({ ...TEXT_OR_NULL, example: 'EUR' }) currency!: string | null;
  @ApiProperty({ example: '0' }) refunded!: string;
  @ApiProperty(TEXT_OR_NULL) orderId!: string | null;
  @ApiProperty(TEXT_OR_NULL) token!: string | null;
  @ApiProperty({ type: PaymentMint, nullable: true }) mint!: PaymentMint | null;
  @ApiPropertyOptional({ type: Payer, nullable: true, description: 'In reads only. Null once erased.' })
  payer?: Payer | null;
}

class CurrencyTotals {
  @ApiProperty({ example: 'EUR' }) currency!: string;
  @ApiProperty({ description: 'The sum of the five others.' }) received!: string;
  @ApiProperty() minted!: string;
  @ApiProperty() minting!: string;
  @ApiProperty() queued!: string;
  @ApiProperty() refunded!: string;
  @ApiProperty() dismissed!: string;
}

export class BankTotals {
  @ApiProperty({ type: [CurrencyTotals] }) currencies!: CurrencyTotals[];
  @ApiProperty({ type: 'integer', description: 'Messages in the queue that have no readable sum.' })
  unreadable!: number;
}
