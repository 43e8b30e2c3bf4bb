import { ApiProperty } from '@nestjs/swagger';
import {
  BATCH_STATUSES,
  DEFAULT_CHALLENGE_PERIOD,
  DEFAULT_WARN_BELOW,
  DEPOSIT_ADDRESS_PATTERN,
  MAX_BATCH_SIZE,
  MAX_CHALLENGE_PERIOD,
} from '@gatehouse/domain/deposits';
import { SAMPLE_TOKEN } from '@gatehouse/domain/sample';
import { InvalidValue } from '@gatehouse/modules';
import { Field, Is, type Kind, PageQuery, Warning } from '../http';

const MAX_CANCELLERS = 8;
const MAX_WARN_BELOW = 1_000_000;

const DEPOSIT_ADDRESS: Kind<string> = {
  schema: { type: 'string', pattern: DEPOSIT_ADDRESS_PATTERN.source },
  parse(value): string {
    if (typeof value === 'string' && DEPOSIT_ADDRESS_PATTERN.test(value)) return value;
    throw new InvalidValue('must be 1 to 128 ASCII characters, without spaces');
  },
};

export class DepositRegistryParams {
  @Field(Is.name, { description: 'Your name for the deposit registry. It stays off the chain.', example: 'bitcoin' })
  name!: string;
}

export class BatchParams extends DepositRegistryParams {
  @Field(Is.text(64), { description: 'From the list of batches.' })
  id!: string;
}

export class DepositSettingsDto {
  @Field(Is.integer(0, MAX_CHALLENGE_PERIOD), {
    optional: true,
    description: `For how many seconds a new batch can be challenged; ${DEFAULT_CHALLENGE_PERIOD} at first.`,
  })
  challengePeriod?: number;

  @Field(Is.integer(0, MAX_WARN_BELOW), {
    optional: true,
    description: `Warn when fewer addresses than this are left; ${DEFAULT_WARN_BELOW} at first.`,
    example: 20,
  })
  warnBelow?: number;
}

export class CreateDepositRegistryDto extends DepositSettingsDto {
  @Field(Is.name, { description: 'Unique among your deposit registries.', example: 'bitcoin' })
  name!: string;

  @Field(Is.symbol, {
    optional: true,
    description: 'Whoever is eligible for this token is compliant.',
    example: SAMPLE_TOKEN.symbol,
  })
  token?: string;

  @Field(Is.address, { optional: true, description: 'In place of `token`: any ComplianceChecker, such as a mirror.' })
  complianceChecker?: string;

  @Field(Is.text(64), { optional: true, description: 'Of the `complianceChecker`. Needed where there are several.' })
  network?: string;

  @Field(Is.list(Is.address, { max: MAX_CANCELLERS, unique: true }), {
    optional: true,
    description: 'Accounts that may challenge a batch on chain by themselves, as the operator may.',
  })
  cancellers?: string[];
}

export class DepositBatchDto {
  @Field(Is.list(DEPOSIT_ADDRESS, { min: 1, max: MAX_BATCH_SIZE }), {
    description: 'As the custodian made them. They are public on chain, and their checksums are not tested.',
    example: ['example-deposit-address-1', 'example-deposit-address-2'],
  })
  addresses!: string[];
}

export class AssignmentQuery extends PageQuery {
  @Field(Is.ref, { optional: true, description: 'Only that of this investor.' })
  ref?: string;

  @Field(DEPOSIT_ADDRESS, { optional: true, description: 'Only that of this address, in any case.' })
  depositAddress?: string;
}

export class DepositRegistry {
  @ApiProperty({ example: 'bitcoin' }) name!: string;
  @ApiProperty({ example: 'local' }) network!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Null until it is deployed.' }) address!: string | null;
  @ApiProperty({ type: String, nullable: true, example: SAMPLE_TOKEN.symbol }) token!: string | null;
  @ApiProperty() complianceChecker!: string;
  @ApiProperty({ description: 'In seconds, as the chain has it.' }) challengePeriod!: number;
  @ApiProperty({ type: [String], description: 'Those that it was deployed with.' }) cancellers!: string[];
  @ApiProperty({ description: 'Addresses that investors have.' }) assigned!: number;
  @ApiProperty({ description: 'Addresses that can be given out now.' }) available!: number;
  @ApiProperty({ description: 'Addresses in a batch that can still be challenged.' }) challengeable!: number;
  @ApiProperty() warnBelow!: number;
  @ApiProperty({ description: '`available` and `challengeable` together are below `warnBelow`, or 0.' }) low!: boolean;
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
  @ApiProperty() createdAt!: Date;
}

export class DepositBatch {
  @ApiProperty() id!: string;
  @ApiProperty({ example: 'bitcoin' }) depositRegistry!: string;
  @ApiProperty({
    type: 'integer',
    nullable: true,
    description: "The contract's number for it; null until it is on chain.",
  })
  number!: number | null;
  @ApiProperty() size!: number;
  @ApiProperty({ enum: BATCH_STATUSES }) status!: string;
  @ApiProperty({ type: String, format: 'date-time', nullable: true }) challengeableUntil!: string | null;
  @ApiProperty({ type: String, nullable: true }) transactionHash!: string | null;
}

export class DepositBatchInFull extends DepositBatch {
  @ApiProperty({ type: [String], description: "Once it is on chain, from the contract's logs." }) addresses!: string[];
}

export class DepositAssignment {
  @ApiProperty({ description: "The address's index in the contract's list.", example: 1 }) index!: number;
  @ApiProperty() depositAddress!: string;
  @ApiProperty({ description: 'The wallet that registered.' }) wallet!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Its investor at that time; null for a wallet of nobody.' })
  ref!: string | null;
  @ApiProperty() block!: number;
  @ApiProperty() transactionHash!: string;
  @ApiProperty({ description: "It has the network's confirmations. Credit no deposit before." }) confirmed!: boolean;
}
