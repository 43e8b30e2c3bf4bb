import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { PAYMENT_STATUSES } from '@gatehouse/domain/orders';
import { LONGEST_OVERLAP } from '@gatehouse/domain/webhooks';
import { IP_RANGES } from '../access/keys.dto';
import { Field, Is, type JsonSchema } from '../http';
import { ISSUER_ID } from '../vendors/vendors.dto';
import { TEXT_OR_NULL, TIME_OR_NULL } from './followed.dto';

export class SourceDto {
  @Field(IP_RANGES, {
    description: 'The addresses that it calls from. Every other is refused.',
    example: ['127.0.0.1/32'],
  })
  cidrs!: string[];
}

export class OverlapDto {
  @Field(Is.integer(0, LONGEST_OVERLAP), {
    optional: true,
    description: 'How long the old one is still accepted: a day by default, and 0 for one that has leaked.',
    example: 3600,
  })
  overlapSeconds?: number;
}

export class BankWebhookParams {
  @Field(ISSUER_ID)
  issuerId!: string;
}

export class Bank {
  @ApiProperty({ description: 'Where the bank posts.' }) webhookPath!: string;
  @ApiProperty({ type: [String] }) cidrs!: string[];
  @ApiProperty(TIME_OR_NULL) previousSecretExpiresAt!: Date | null;
  @ApiProperty() createdAt!: Date;
  @ApiPropertyOptional({ description: 'Only in the answer that made it.', example: 'whsec_…' }) secret?: string;
}

export class BankReceipt {
  @ApiProperty({ description: 'Of the payment.' }) id!: string;
  @ApiProperty({ enum: PAYMENT_STATUSES }) status!: string;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'The code of its cause, if it is queued.' }) cause!: string | null;
  @ApiProperty({ description: 'The same message had arrived before.' }) repeated!: boolean;
}

export const BANK_MESSAGE: JsonSchema = {
  type: 'object',
  required: ['id', 'amount', 'currency'],
  additionalProperties: false,
  properties: {
    id: { type: 'string', description: "The bank's own id of the credit.", example: 'TX-20300301-0042' },
    amount: { type: 'string', example: '1250.00' },
    currency: { type: 'string', example: 'EUR' },
    reference: { type: 'string', description: "The payer's free text." },
    payerName: { type: 'string' },
    payerAccount: { type: 'string' },
  },
};
