import { ApiProperty } from '@nestjs/swagger';
import type { FieldFault } from '@gatehouse/domain/common';
import {
  DEFAULT_ORDER_DAYS,
  ORDER_STATUSES,
  parseCurrency,
  parseMoney,
  PAYMENT_STATUSES,
} from '@gatehouse/domain/orders';
import { DECIMAL_PATTERN } from '@gatehouse/modules';
import { CrossCheck, Field, Is, type Kind, PageQuery, TokenParams, Warning } from '../http';
import { TEXT_OR_NULL, TIME_OR_NULL } from './followed.dto';

export const MONEY: Kind<string> = { schema: { type: 'string', pattern: DECIMAL_PATTERN.source }, parse: parseMoney };
const CURRENCY: Kind<string> = { schema: { type: 'string', minLength: 3, maxLength: 3 }, parse: parseCurrency };

function buyerFaults({ ref, wallet }: OrderDto): FieldFault[] {
  return ref === undefined && wallet === undefined
    ? [{ path: 'ref', message: 'is required, unless wallet is given' }]
    : [];
}

@CrossCheck(buyerFaults)
export class OrderDto {
  @Field(Is.ref, { optional: true, description: 'The investor who buys.', example: 'alice' })
  ref?: string;

  @Field(Is.address, {
    optional: true,
    description: "Where the tokens go. By default, the investor's first wallet that is in use.",
  })
  wallet?: string;

  @Field(Is.amount, { description: 'Of tokens.', example: '100' })
  amount!: string;

  @Field(MONEY, { description: 'Of one token.', example: '12.50' })
  price!: string;

  @Field(CURRENCY, { description: 'ISO 4217.', example: 'EUR' })
  currency!: string;

  @Field(Is.time, {
    optional: true,
    description: `A later payment waits for a decision. In ${DEFAULT_ORDER_DAYS} days by default.`,
  })
  expiresAt?: number;
}

export class OrderParams extends TokenParams {
  @Field(Is.text(64), { description: 'From the list of orders.' })
  id!: string;
}

export class OrderQuery extends PageQuery {
  @Field(Is.oneOf(ORDER_STATUSES), { optional: true })
  status?: (typeof ORDER_STATUSES)[number];

  @Field(Is.ref, { optional: true, description: 'Only those of this investor.' })
  ref?: string;

  @Field(Is.text(2000), { optional: true, description: 'Only those whose references are in this text.' })
  reference?: string;
}

class OrderPayment {
  @ApiProperty() id!: string;
  @ApiProperty({ enum: PAYMENT_STATUSES }) status!: string;
  @ApiProperty(TEXT_OR_NULL) amount!: string | null;
  @ApiProperty(TEXT_OR_NULL) currency!: string | null;
  @ApiProperty(TEXT_OR_NULL) operationId!: string | null;
}

export class Order {
  @ApiProperty() id!: string;
  @ApiProperty({ example: 'ACME' }) token!: string;
  @ApiProperty({ enum: ORDER_STATUSES }) status!: string;
  @ApiProperty({ description: 'What the payer puts in the transfer.' }) reference!: string;
  @ApiProperty(TEXT_OR_NULL) ref!: string | null;
  @ApiProperty() wallet!: string;
  @ApiProperty({ example: '100' }) amount!: string;
  @ApiProperty({ example: '12.5' }) price!: string;
  @ApiProperty({ description: "What is due, rounded up to the currency's smallest coin.", example: '1250' })
  total!: string;
  @ApiProperty({ example: 'EUR' }) currency!: string;
  @ApiProperty({ description: 'Tokens, over all its payments.', example: '0' }) minted!: string;
  @ApiProperty({ type: [OrderPayment] }) payments!: OrderPayment[];
  @ApiProperty() expiresAt!: Date;
  @ApiProperty(TIME_OR_NULL) cancelledAt!: Date | null;
  @ApiProperty() createdAt!: Date;
}

export class NewOrder extends Order {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}
