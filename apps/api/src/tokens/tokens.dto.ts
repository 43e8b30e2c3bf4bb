import { ApiProperty } from '@nestjs/swagger';
import { SAMPLE_TOKEN } from '@gatehouse/domain/sample';
import { MAX_DECIMALS } from '@gatehouse/domain/tokens';
import { Field, Is } from '../http';

export class CreateTokenDto {
  @Field(Is.symbol, { description: 'Unique among your tokens; case counts.', example: `${SAMPLE_TOKEN.symbol}-B` })
  symbol!: string;

  @Field(Is.text(200), { description: 'Public, on chain.', example: 'Acme Series B' })
  name!: string;

  @Field(Is.integer(0, MAX_DECIMALS), { example: 2 })
  decimals!: number;

  @Field(Is.text(64), { optional: true, description: 'From `GET /v1/networks`. Needed where there are several.' })
  network?: string;
}

class TokenContracts {
  @ApiProperty({ description: 'The ERC-20.' }) token!: string;
  @ApiProperty({ description: 'What the token asks on every move.' }) complianceChecker!: string;
  @ApiProperty({ description: 'Shared by your tokens on this network.' }) identityRegistry!: string;
  @ApiProperty({ description: 'Holder dates, lockups and manual approvals.' }) terms!: string;
}

export class Token extends CreateTokenDto {
  @ApiProperty({ type: TokenContracts, nullable: true, description: 'Null until they are deployed.' })
  contracts!: TokenContracts | null;
  @ApiProperty({ description: 'From the indexed ledger.', example: '11000' }) supply!: string;
  @ApiProperty({ example: false }) paused!: boolean;
  @ApiProperty({ type: 'integer', nullable: true, description: 'The active version.', example: 1 })
  policyVersion!: number | null;
  @ApiProperty() createdAt!: Date;
}

/** For the writes that need no reason, and may be given one. */
export class OptionalReasonDto {
  @Field(Is.reason, { optional: true, description: 'Kept in the audit log.' })
  reason?: string;
}

export const PENDING = { description: 'It is accepted, and the indexed ledger does not show it yet.' };
export const REF_OR_NOBODY = { type: String, nullable: true, description: 'Null for a wallet of nobody.' };
