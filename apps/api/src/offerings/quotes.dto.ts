import { ApiProperty } from '@nestjs/swagger';
import type { FieldFault } from '@gatehouse/domain/common';
import { SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { Reason } from '../checks/checks.dto';
import { CrossCheck, Field, Is, WalletCall } from '../http';
import { BPS } from './offerings.dto';

class SlippageDto {
  @Field(BPS, {
    optional: true,
    description: 'How much worse than the quote the transaction accepts, in hundredths of a percent; 0 by default.',
  })
  slippageBps?: number;
}

function amountFaults({ payment, tokens }: PurchaseQuoteDto): FieldFault[] {
  if ((payment === undefined) !== (tokens === undefined)) return [];
  const message = payment === undefined ? 'is required, unless tokens is given' : 'must be left out if tokens is given';
  return [{ path: 'payment', message }];
}

@CrossCheck(amountFaults)
export class PurchaseQuoteDto extends SlippageDto {
  @Field(Is.address, { description: 'Gets the tokens.', example: SAMPLE_WALLETS.bob })
  buyer!: string;

  @Field(Is.address, { optional: true, description: 'Sends the transaction and pays; the buyer by default.' })
  payer?: string;

  @Field(Is.amount, { optional: true, description: 'The most to spend, in units of the payment.', example: '250' })
  payment?: string;

  @Field(Is.amount, { optional: true, description: 'In place of `payment`: the tokens to buy.' })
  tokens?: string;
}

export class RedemptionQuoteDto extends SlippageDto {
  @Field(Is.address, { example: SAMPLE_WALLETS.bob })
  holder!: string;

  @Field(Is.amount, { example: '1' })
  tokens!: string;
}

export class DepositQuoteDto {
  @Field(Is.amount, { description: 'In units of the payment.', example: '10000' })
  amount!: string;
}

const TRANSACTION = { type: WalletCall, nullable: true, description: 'Null if it is not allowed.' };
const APPROVAL = { ...TRANSACTION, description: 'To send first; null if no further allowance is needed.' };
const FUNDED = { description: 'The sender holds the money. Gas is not counted.' };

class QuoteVerdict {
  @ApiProperty() allowed!: boolean;
  @ApiProperty({ type: [Reason], description: 'All that the offering and the policy refuse.' }) reasons!: Reason[];
  @ApiProperty({ type: 'integer', nullable: true, example: 1 }) policyVersion!: number | null;
  @ApiProperty({ description: 'The chain has all that was accepted.' }) inSync!: boolean;
  @ApiProperty({ example: '20' }) tokens!: string;
  @ApiProperty(TRANSACTION) transaction!: WalletCall | null;
}

export class PurchaseQuote extends QuoteVerdict {
  @ApiProperty({ example: '250' }) cost!: string;
  @ApiProperty({ description: 'The least that the transaction accepts.', example: '20' }) minTokens!: string;
  @ApiProperty({ description: 'The most that it pays.', example: '250' }) maxPayment!: string;
  @ApiProperty(FUNDED) funded!: boolean;
  @ApiProperty(APPROVAL) approval!: WalletCall | null;
}

export class RedemptionQuote extends QuoteVerdict {
  @ApiProperty({ example: '99.5' }) proceeds!: string;
  @ApiProperty({ description: 'The least that the transaction accepts.', example: '99.5' }) minProceeds!: string;
}

export class DepositQuote {
  @ApiProperty(FUNDED) funded!: boolean;
  @ApiProperty(APPROVAL) approval!: WalletCall | null;
  @ApiProperty() transaction!: WalletCall;
}
