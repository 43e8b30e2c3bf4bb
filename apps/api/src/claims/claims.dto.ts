import { ApiProperty } from '@nestjs/swagger';
import { SAMPLE_KYC_EXPIRY } from '@gatehouse/domain/sample';
import { Field, Is, PageQuery, Warning } from '../http';
import { KnownInvestorParams } from '../investors/investors.dto';

const TOPIC = 'qualified-purchaser';
const ATTESTER = 'transfer-agent';

export class AttesterParams {
  @Field(Is.name, { description: 'The name by which policies trust it.', example: ATTESTER }) name!: string;
}

export class TopicParams {
  @Field(Is.name, { example: TOPIC }) name!: string;
}

export class ClaimParams extends KnownInvestorParams {
  @Field(Is.text(64), { description: "The `id` of the claim, from the investor's claims." }) id!: string;
}

export class ClaimDto {
  @Field(Is.name, { description: 'What is stated.', example: TOPIC }) topic!: string;
  @Field(Is.name, { description: 'Who states it.', example: ATTESTER }) attester!: string;

  @Field(Is.symbol, {
    optional: true,
    nullable: true,
    description: 'The one token that it holds for; by default, all.',
  })
  token?: string | null;

  @Field(Is.time, { optional: true, nullable: true, description: 'By default, never.', example: SAMPLE_KYC_EXPIRY })
  expiresAt?: number | null;
}

export class ClaimsQuery extends PageQuery {
  @Field(Is.name, { optional: true }) topic?: string;
  @Field(Is.name, { optional: true }) attester?: string;
  @Field(Is.time, { optional: true }) expiresBefore?: number;
}

export class Claim extends ClaimDto {
  @ApiProperty({ example: '1' }) id!: string;
  @ApiProperty({ example: 'alice' }) ref!: string;
  @ApiProperty() createdAt!: Date;
}

export class ClaimWithWarnings extends Claim {
  @ApiProperty({ type: [Warning], example: [] }) warnings!: Warning[];
}

export class ClaimLabel {
  @ApiProperty() name!: string;
  @ApiProperty({ type: String, nullable: true }) description!: string | null;
}
