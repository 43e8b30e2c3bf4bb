import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { LONGEST_NAME } from '@gatehouse/domain/common';
import {
  INVESTOR_TYPES,
  type InvestorType,
  MAX_KYC_LEVEL,
  MAX_WALLETS,
  NEEDS_EXPIRY,
} from '@gatehouse/domain/investors';
import { SAMPLE_KYC_EXPIRY, SAMPLE_WALLETS, SPARE_WALLETS } from '@gatehouse/domain/sample';
import { AsOfProperty } from '../history/history.dto';
import { CrossCheck, Field, Is, PageQuery, Warning } from '../http';

/** Leaves room for lost wallets, which a client may send back as it got them. */
const WALLETS = Is.list(Is.address, { max: 10 * MAX_WALLETS, unique: true });
const WALLETS_TEXT = `Up to ${MAX_WALLETS}. A wallet that is left out is unlinked; lost wallets stay, and are not counted.`;
const KYC_LEVEL = Is.integer(0, MAX_KYC_LEVEL);
const CLEARABLE = { optional: true, nullable: true };

export class InvestorParams {
  @Field(Is.ref, { example: 'erin' }) ref!: string;
}

export class KnownInvestorParams {
  @Field(Is.ref, { example: 'alice' }) ref!: string;
}

class FactsDto {
  @Field(Is.text(LONGEST_NAME), { ...CLEARABLE, description: 'Stays off chain.', example: 'Erin' })
  name?: string | null;

  @Field(Is.oneOf(INVESTOR_TYPES), { ...CLEARABLE, example: 'person' })
  type?: InvestorType | null;

  @Field(Is.country, { ...CLEARABLE, example: 'NL' })
  country?: string | null;

  @Field(KYC_LEVEL, { optional: true, description: '0 is no KYC. Any other level needs `kycExpiresAt`.', example: 1 })
  kycLevel?: number;

  @Field(Is.time, { ...CLEARABLE, example: SAMPLE_KYC_EXPIRY })
  kycExpiresAt?: number | null;

  @Field(Is.boolean, { optional: true, example: false })
  accredited?: boolean;
}

@CrossCheck(({ kycLevel, kycExpiresAt }: PutInvestorDto) =>
  typeof kycLevel === 'number' && kycLevel > 0 && kycExpiresAt == null
    ? [{ path: 'kycExpiresAt', message: NEEDS_EXPIRY }]
    : [],
)
export class PutInvestorDto extends FactsDto {
  @Field(WALLETS, { description: WALLETS_TEXT, example: [SPARE_WALLETS[0]] })
  wallets!: string[];
}

export class PatchInvestorDto extends FactsDto {
  @Field(WALLETS, { optional: true, description: WALLETS_TEXT })
  wallets?: string[];
}

export class InvestorsQuery extends PageQuery {
  @Field(Is.text(LONGEST_NAME), { optional: true, description: 'Part of the reference or the name, in any case.' })
  search?: string;

  @Field(Is.address, { optional: true }) wallet?: string;
  @Field(Is.oneOf(INVESTOR_TYPES), { optional: true }) type?: InvestorType;
  @Field(Is.country, { optional: true }) country?: string;
  @Field(KYC_LEVEL, { optional: true }) kycLevel?: number;

  @Field(Is.time, { optional: true, description: 'Those whose KYC ends before this time.' })
  kycExpiresBefore?: number;

  @Field(Is.boolean, { optional: true }) accredited?: boolean;
  @Field(Is.boolean, { optional: true }) blocked?: boolean;
  @Field(Is.name, { optional: true, description: 'Those on this allowlist.' }) list?: string;
}

export class Investor {
  @ApiProperty({ example: 'alice' }) ref!: string;
  @ApiProperty({ type: String, nullable: true, example: 'Alice' }) name!: string | null;
  @ApiProperty({ enum: INVESTOR_TYPES, nullable: true }) type!: InvestorType | null;
  @ApiProperty({ description: 'Lost wallets come last.', example: [SAMPLE_WALLETS.alice] }) wallets!: string[];
  @ApiProperty({ type: String, nullable: true, example: 'DE' }) country!: string | null;
  @ApiProperty({ type: 'integer', example: 2 }) kycLevel!: number;
  @ApiProperty({ type: Date, nullable: true, example: SAMPLE_KYC_EXPIRY }) kycExpiresAt!: string | null;
  @ApiProperty() accredited!: boolean;
  @ApiProperty({ description: 'The allowlists that the investor is on.', example: [] }) lists!: string[];
  @ApiProperty({ example: false }) blocked!: boolean;
  @ApiProperty({ description: 'Wallets that are lost, or have a block of their own.', example: [] })
  blockedWallets!: string[];
  @ApiProperty({ example: [] }) lostWallets!: string[];
  @ApiProperty({ description: 'Still linked until the chain has dropped them.', example: [] })
  unlinkingWallets!: string[];
  @ApiProperty() createdAt!: Date;
  @ApiProperty() updatedAt!: Date;
}

export class InvestorWithWarnings extends Investor {
  @ApiProperty({ type: [Warning], example: [] }) warnings!: Warning[];
}

class PastClaim {
  @ApiProperty() topic!: string;
  @ApiProperty() attester!: string;
  @ApiProperty({ type: String, nullable: true }) token!: string | null;
  @ApiProperty({ type: Date, nullable: true }) expiresAt!: Date | null;
}

export class InvestorAsOf extends Investor {
  @AsOfProperty asOf?: object;
  @ApiPropertyOptional({ type: [PastClaim], description: 'Only with `at` or `block`.' }) claims?: PastClaim[];
}
