import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { SAMPLE_TOKEN } from '@gatehouse/domain/sample';
import { STANDARD_NAMES, type StandardName } from '@gatehouse/domain/standards';
import { ISIN_PATTERN, MAX_DECIMALS, parseIsin } from '@gatehouse/domain/tokens';
import { CrossCheck, Field, Is, Warning } from '../http';

const ISIN = { parse: parseIsin, schema: { type: 'string', pattern: ISIN_PATTERN.source } };
const ISIN_FIELD = { optional: true, nullable: true, description: 'For registrars: events and statements carry it.' };

export class ChangeTokenDto {
  @Field(ISIN, { ...ISIN_FIELD, example: 'XS0000000009' })
  isin?: string | null;
}

class AttachDto {
  @Field(Is.oneOf(STANDARD_NAMES), { description: 'What kind of contract it is.' })
  standard!: StandardName;

  @Field(Is.address)
  address!: string;

  @Field(Is.integer(0, Number.MAX_SAFE_INTEGER), {
    optional: true,
    description: 'The block that created the token, or an earlier one. Left out, it is looked for.',
  })
  fromBlock?: number;
}

@CrossCheck(({ attach, decimals }: CreateTokenDto) =>
  attach === undefined && decimals === undefined ? [{ path: 'decimals', message: 'is required' }] : [],
)
export class CreateTokenDto {
  @Field(Is.symbol, { description: 'Unique among your tokens; case counts.', example: `${SAMPLE_TOKEN.symbol}-B` })
  symbol!: string;

  @Field(Is.text(200), { description: 'Public, on chain.', example: 'Acme Series B' })
  name!: string;

  @Field(Is.integer(0, MAX_DECIMALS), {
    optional: true,
    description: 'Required, unless `attach` is given.',
    example: 2,
  })
  decimals?: number;

  @Field(Is.text(64), { optional: true, description: 'From `GET /v1/networks`. Needed where there are several.' })
  network?: string;

  @Field(ISIN, ISIN_FIELD)
  isin?: string | null;

  @Field(Is.object(AttachDto), { optional: true, description: 'Governs a contract that exists, and deploys no token.' })
  attach?: AttachDto;
}

class Attachment extends AttachDto {
  @ApiProperty({ type: [String], description: 'What the contract still lacks.' }) missing!: string[];
  @ApiProperty({ type: String, nullable: true, description: 'Why its ledger cannot be trusted.' })
  fault!: string | null;
}

class TokenContracts {
  @ApiPropertyOptional({ description: 'The ERC-20.' }) token?: string;
  @ApiPropertyOptional({ description: 'What the token asks on every move.' }) complianceChecker?: string;
  @ApiPropertyOptional({ description: 'Shared by your tokens on this network; for `erc3643`, the adapter.' })
  identityRegistry?: string;
  @ApiPropertyOptional({ description: 'Holder dates, lockups and manual approvals.' }) terms?: string;
  @ApiPropertyOptional({ description: 'What an attached token calls, and its agent.' }) adapter?: string;
  @ApiPropertyOptional({ description: 'Behind an adapter: what holds the policy.' }) manager?: string;
  @ApiPropertyOptional({ description: 'Behind an adapter: the registry that your tokens share.' }) registry?: string;
}

export class Token extends CreateTokenDto {
  @ApiProperty({ type: TokenContracts, nullable: true, description: 'Null until they are deployed.' })
  contracts!: TokenContracts | null;
  @ApiProperty({ description: 'From the indexed ledger.', example: '11000' }) supply!: string;
  @ApiProperty({ example: false }) paused!: boolean;
  @ApiProperty({ type: 'integer', nullable: true, description: 'The active version.', example: 1 })
  policyVersion!: number | null;
  @ApiProperty() createdAt!: Date;
  @ApiPropertyOptional({ type: Attachment, description: 'Only for a contract that existed before.' })
  declare attach?: Attachment;
  @ApiPropertyOptional({ type: [Warning], description: 'In the answer to attaching.' }) warnings?: Warning[];
}

/** For the writes that need no reason, and may be given one. */
export class OptionalReasonDto {
  @Field(Is.reason, { optional: true, description: 'Kept in the audit log.' })
  reason?: string;
}

export const PENDING = { description: 'It is accepted, and the indexed ledger does not show it yet.' };
export const REF_OR_NOBODY = { type: String, nullable: true, description: 'Null for a wallet of nobody.' };
