import { ApiProperty } from '@nestjs/swagger';
import { MAX_KYC_LEVEL } from '@gatehouse/domain/investors';
import { CrossCheck, Field, Is, Warning } from '../http';

@CrossCheck(({ kycLevel, kycExpiresAt }: InvestorImportDto) =>
  kycLevel !== undefined && kycExpiresAt === undefined
    ? [{ path: 'kycExpiresAt', message: 'is required with kycLevel' }]
    : [],
)
export class InvestorImportDto {
  @Field(Is.time, {
    optional: true,
    description:
      'Gives KYC until then to each new investor whom the former registry verifies. Left out, nobody gets KYC.',
  })
  kycExpiresAt?: number;

  @Field(Is.integer(1, MAX_KYC_LEVEL), { optional: true, description: 'The level of that KYC; 1 by default.' })
  kycLevel?: number;

  @Field(Is.integer(0, Number.MAX_SAFE_INTEGER), { optional: true, description: 'The `nextBlock` of the last answer.' })
  fromBlock?: number;

  @Field(Is.boolean, { optional: true, description: 'Counts and warns, and changes nothing.', example: true })
  dryRun?: boolean;
}

export class InvestorImportResult {
  @ApiProperty() created!: number;
  @ApiProperty() updated!: number;
  @ApiProperty() unchanged!: number;
  @ApiProperty({ description: 'Identities that could not be imported; the warnings say why.' }) skipped!: number;
  @ApiProperty({ type: 'integer', nullable: true, description: 'Where to go on; null once all logs are read.' })
  nextBlock!: number | null;
  @ApiProperty({ type: [Warning], description: "`path` is the investor's ref." }) warnings!: Warning[];
}
