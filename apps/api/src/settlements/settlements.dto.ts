import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { SAMPLE_STABLECOIN, SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { LACK_KINDS, PARTIES, type Party, SETTLEMENT_STATUSES } from '@gatehouse/domain/settlements';
import { InvalidValue } from '@gatehouse/modules';
import { PaidFlow, TEXT_OR_NULL } from '../distributions/paid-in.dto';
import { Field, Is, type Kind, PageQuery, TokenParams, WalletCall } from '../http';

const LONGEST_SIGNATURE = 4096;
const SIGNATURE_PATTERN = new RegExp(`^0x([0-9a-fA-F]{2}){0,${LONGEST_SIGNATURE}}$`);

const SIGNATURE: Kind = {
  schema: { type: 'string', pattern: SIGNATURE_PATTERN.source },
  parse(value): string {
    if (typeof value === 'string' && SIGNATURE_PATTERN.test(value)) return value.toLowerCase();
    throw new InvalidValue(`must be 0x and at most ${LONGEST_SIGNATURE} bytes in hex`);
  },
};

export class CreateSettlementDto {
  @Field(Is.address, { description: 'Delivers the tokens.', example: SAMPLE_WALLETS.alice })
  seller!: string;

  @Field(Is.address, { description: 'Pays for them.', example: SAMPLE_WALLETS.bob })
  buyer!: string;

  @Field(Is.amount, { description: 'Of the token.', example: '100' })
  amount!: string;

  @Field(Is.address, { description: 'An ERC-20.', example: SAMPLE_STABLECOIN.address })
  paymentToken!: string;

  @Field(Is.amount, { description: "For the whole amount, in the payment token's units.", example: '1250.5' })
  payment!: string;

  @Field(Is.time, { description: 'The first second at which it no longer settles.', example: '2040-01-01' })
  expiresAt!: number;

  @Field(Is.reason, { optional: true, description: 'Not signed, and not on chain.', example: 'Trade 7731' })
  description?: string;
}

export class SettlementParams extends TokenParams {
  @Field(Is.text(64), { description: 'The `id` of the settlement.' }) id!: string;
}

export class SettlementsQuery extends PageQuery {
  @Field(Is.address, { optional: true, description: 'As the seller or the buyer.' }) wallet?: string;
}

export class SettlementSignatureDto {
  @Field(Is.oneOf(PARTIES), { example: 'seller' })
  party!: Party;

  @Field(SIGNATURE, {
    description: 'Of `typedData`. For a contract wallet, whatever its ERC-1271 takes.',
    example: '0x',
  })
  signature!: string;
}

class SettlementSigned {
  @ApiProperty() seller!: boolean;
  @ApiProperty() buyer!: boolean;
}

class PartyCalls {
  @ApiProperty({ description: "Sets the allowance to this settlement's need, whatever it was." }) approve!: WalletCall;
  @ApiProperty() cancel!: WalletCall;
}

class SettlementCalls {
  @ApiProperty() seller!: PartyCalls;
  @ApiProperty() buyer!: PartyCalls;
}

class SettlementOutcome {
  @ApiProperty({ type: 'integer' }) block!: number;
  @ApiProperty() transactionHash!: string;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'Null if it was settled.' }) cancelledBy!: string | null;
}

export class Settlement extends PaidFlow {
  @ApiProperty({ enum: SETTLEMENT_STATUSES }) status!: string;
  @ApiProperty() seller!: string;
  @ApiProperty() buyer!: string;
  @ApiProperty({ example: '100' }) amount!: string;
  @ApiProperty({ example: '1250.5' }) payment!: string;
  @ApiProperty() signed!: SettlementSigned;
  @ApiProperty({
    type: 'object',
    additionalProperties: true,
    nullable: true,
    description: 'For `eth_signTypedData_v4`.',
  })
  typedData!: object | null;
  @ApiProperty({ type: SettlementCalls, nullable: true }) transactions!: SettlementCalls | null;
  @ApiProperty({ type: SettlementOutcome, nullable: true, description: 'The log that ended it.' })
  outcome!: SettlementOutcome | null;
}

class SettlementLack {
  @ApiProperty({ enum: LACK_KINDS }) kind!: string;
  @ApiProperty({ example: 'insufficient-allowance' }) code!: string;
  @ApiPropertyOptional({ description: "The id of the policy's rule." }) rule?: string;
  @ApiPropertyOptional({ enum: [...PARTIES, 'spender'] }) party?: string;
  @ApiProperty() message!: string;
}

export class SettlementCheck {
  @ApiProperty() ready!: boolean;
  @ApiProperty({ type: [SettlementLack], description: 'Everything that is missing.' }) reasons!: SettlementLack[];
  @ApiProperty({ type: 'integer', nullable: true }) policyVersion!: number | null;
  @ApiProperty({ type: 'integer' }) block!: number;
  @ApiProperty() inSync!: boolean;
}
