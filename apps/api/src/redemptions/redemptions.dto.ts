import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { REDEMPTION_STATUSES, type RedemptionStatus } from '@gatehouse/domain/redemptions';
import { SAMPLE_TREASURY } from '@gatehouse/domain/sample';
import { StuckQuery } from '../broker/broker.dto';
import { Field, Is, ReasonDto, TokenParams, Warning } from '../http';
import { Followed, TEXT_OR_NULL } from '../orders/followed.dto';
import { HASH } from '../wallet-screening/wallet-screening.dto';

export class RedemptionWalletDto {
  @Field(Is.address, { description: 'A wallet that you use for nothing else.', example: SAMPLE_TREASURY })
  wallet!: string;
}

export class RedemptionParams extends TokenParams {
  @Field(Is.text(64), { description: 'From the list of redemptions. Alpaca knows it as `issuer_request_id`.' })
  id!: string;
}

export class RedemptionQuery extends StuckQuery {
  @Field(Is.oneOf(REDEMPTION_STATUSES), { optional: true })
  status?: RedemptionStatus;

  @Field(HASH, { optional: true, description: 'Only those whose transfer is in this transaction.' })
  transaction?: string;
}

export class CloseRedemptionDto extends ReasonDto {
  @Field(HASH, {
    optional: true,
    description: 'Of a burn that you made for it by other means. It then ends as `burned`.',
  })
  burnTransaction?: string;
}

export class RedemptionWallet {
  @ApiProperty() wallet!: string;
  @ApiProperty({ type: 'integer', description: 'Transfers count from this block on.' }) fromBlock!: number;
  @ApiProperty() createdAt!: Date;
  @ApiPropertyOptional({ type: [Warning] }) warnings?: Warning[];
}

export class Redemption extends Followed {
  @ApiProperty({ enum: REDEMPTION_STATUSES }) status!: string;
  @ApiProperty() stuck!: boolean;
  @ApiProperty({ enum: ['issuer', 'broker'], description: 'Whose word it takes to burn.' }) confirmedBy!: string;
  @ApiProperty({ example: 'ACME' }) token!: string;
  @ApiProperty({ description: 'The redemption wallet.' }) wallet!: string;
  @ApiProperty() from!: string;
  @ApiProperty({ ...TEXT_OR_NULL, description: 'Whose the sending wallet was.' }) ref!: string | null;
  @ApiProperty({ description: 'Look at this before you pay.' }) senderBlocked!: boolean;
  @ApiProperty({ example: '10' }) amount!: string;
  @ApiProperty({ description: 'The part that is too fine for the broker, and is not burned.', example: '0' })
  dust!: string;
  @ApiProperty({ example: '0' }) burned!: string;
  @ApiProperty({ example: '0' }) returned!: string;
  @ApiProperty({ description: 'Of the transfer.' }) transaction!: string;
  @ApiProperty({ type: 'integer', nullable: true, description: 'Null once a reorg has taken the transfer away.' })
  block!: number | null;
  @ApiProperty({ type: 'integer' }) logIndex!: number;
  @ApiProperty(TEXT_OR_NULL) brokerRequestId!: string | null;
  @ApiProperty(TEXT_OR_NULL) burnTransaction!: string | null;
}
