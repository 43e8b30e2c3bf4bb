import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { TRANSFER_KINDS } from '@gatehouse/domain/moves';
import { SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { MomentPageQuery } from '../history/history.dto';
import { Field, Is, ReasonDto } from '../http';
import { OptionalReasonDto, REF_OR_NOBODY } from '../tokens/tokens.dto';

export class MintDto extends OptionalReasonDto {
  @Field(Is.address, { example: SAMPLE_WALLETS.bob })
  to!: string;

  @Field(Is.amount, { example: '100' })
  amount!: string;
}

export class BurnDto extends ReasonDto {
  @Field(Is.address, { example: SAMPLE_WALLETS.dave })
  from!: string;

  @Field(Is.amount, { example: '10' })
  amount!: string;
}

export class ForcedTransferDto extends BurnDto {
  @Field(Is.address, { example: SAMPLE_WALLETS.bob })
  to!: string;
}

export class TransfersQuery extends MomentPageQuery {
  @Field(Is.oneOf(['asc', 'desc']), { optional: true, description: '`asc`, oldest first, by default.' })
  order?: 'asc' | 'desc';
}

export class AcceptedMove {
  @ApiPropertyOptional({ description: 'Not for a mint.' }) from?: string;
  @ApiPropertyOptional({ description: 'Not for a burn.' }) to?: string;
  @ApiProperty({ example: '100' }) amount!: string;
}

export class Transfer {
  @ApiProperty({ enum: TRANSFER_KINDS }) kind!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Null for a mint.' }) from!: string | null;
  @ApiProperty({ type: String, nullable: true, description: 'Null for a burn.' }) to!: string | null;
  @ApiProperty(REF_OR_NOBODY) fromRef!: string | null;
  @ApiProperty(REF_OR_NOBODY) toRef!: string | null;
  @ApiProperty({ example: '250' }) amount!: string;
  @ApiProperty({ description: 'The time of its block.' }) at!: Date;
  @ApiProperty({ type: 'integer' }) block!: number;
  @ApiProperty({ type: 'integer' }) logIndex!: number;
  @ApiProperty() transactionHash!: string;
  @ApiProperty({
    type: 'integer',
    nullable: true,
    description: 'The version that the chain enforced at this move; null if its policy had been set by hand.',
    example: 1,
  })
  policyVersion!: number | null;
}
