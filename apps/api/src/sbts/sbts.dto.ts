import { ApiProperty } from '@nestjs/swagger';
import { INVESTOR_TYPES } from '@gatehouse/domain/investors';
import { DEFAULT_SBT_CONDITIONS, SBT_MODULES, SBT_STATUSES } from '@gatehouse/domain/sbts';
import { POLICY_LIMITS } from '@gatehouse/modules';
import { Field, Is, type Kind, Warning } from '../http';

const CONDITION_LIST = { type: 'array', items: { $ref: '#/components/schemas/PolicyCondition' } } as const;

/** The policy's own parser judges them. */
const CONDITIONS: Kind = {
  schema: { ...CONDITION_LIST, minItems: 1, maxItems: POLICY_LIMITS.conditionsPerOption },
  parse: (value) => value,
};

export class SbtParams {
  @Field(Is.symbol, { description: "The SBT's symbol.", example: 'KYC' })
  sbt!: string;
}

export class CreateSbtDto {
  @Field(Is.text(200), { description: 'Public, on chain.', example: 'KYC' })
  name!: string;

  @Field(Is.symbol, { optional: true, description: 'Public, and unique among your SBTs. By default the name.' })
  symbol?: string;

  @Field(Is.text(64), { optional: true, description: 'From `GET /v1/networks`. Needed where there are several.' })
  network?: string;

  @Field(CONDITIONS, {
    optional: true,
    description: `What it attests, as in a policy's option, with the modules ${SBT_MODULES.join(', ')}. By default an unexpired KYC of any level.`,
    example: DEFAULT_SBT_CONDITIONS,
  })
  require?: unknown;

  @Field(Is.oneOf(INVESTOR_TYPES), { optional: true, description: 'Only investors of this type get it, as for KYB.' })
  investorType?: string;
}

export class Sbt {
  @ApiProperty({ example: 'KYC' }) symbol!: string;
  @ApiProperty({ example: 'KYC' }) name!: string;
  @ApiProperty({ example: 'local' }) network!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Null until it is deployed.' }) address!: string | null;
  @ApiProperty(CONDITION_LIST) require!: unknown;
  @ApiProperty({ type: String, nullable: true, example: null }) investorType!: string | null;
  @ApiProperty({ enum: SBT_STATUSES }) status!: string;
  @ApiProperty({ description: 'The chain has every accepted change of your investors, and no drift.' })
  inSync!: boolean;
  @ApiProperty() createdAt!: Date;
}

export class CreatedSbtAnswer extends Sbt {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}

export class SbtHolder {
  @ApiProperty() wallet!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Null for a wallet that has just been unlinked.' })
  ref!: string | null;
  @ApiProperty({ type: String, format: 'date-time', nullable: true, description: 'Null if it does not expire.' })
  expiresAt!: string | null;
}
