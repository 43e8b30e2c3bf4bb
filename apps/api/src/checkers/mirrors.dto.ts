import { ApiProperty } from '@nestjs/swagger';
import { CHECKER_STATUSES } from '@gatehouse/domain/checkers';
import { Field, Is, TokenParams, Warning } from '../http';

export class MirrorParams extends TokenParams {
  @Field(Is.text(64), { description: 'From the list of mirrors.' })
  id!: string;
}

export class MirrorDto {
  @Field(Is.text(64), {
    optional: true,
    description: 'From `GET /v1/networks`. Needed where there are several.',
    example: 'local',
  })
  network?: string;

  @Field(Is.address, {
    optional: true,
    description: 'A ComplianceChecker in which the operator has `COMPLIANCE_ADMIN_ROLE`. Left out, one is deployed.',
  })
  address?: string;
}

export class RemovalQuery {
  @Field(Is.boolean, {
    optional: true,
    description: 'Leaves the checker admitting by the options that it has, which then go stale.',
  })
  keepOptions?: boolean;
}

export class Mirror {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ example: 'ACME' }) token!: string;
  @ApiProperty({ example: 'local' }) network!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Null until it is deployed.' }) address!: string | null;
  @ApiProperty() deployedByGatehouse!: boolean;
  @ApiProperty({ type: String, nullable: true, description: 'Yours on that network.' }) identityRegistry!:
    string | null;
  @ApiProperty({ enum: CHECKER_STATUSES }) status!: string;
  @ApiProperty({ description: 'It holds the active policy, and that registry has every accepted change and no drift.' })
  inSync!: boolean;
  @ApiProperty({
    type: 'integer',
    nullable: true,
    description: 'Whose eligibility it was last seen to hold.',
    example: 1,
  })
  policyVersion!: number | null;
  @ApiProperty({ type: [String], description: "The grants that the checker's admin still has to make." })
  missing!: string[];
  @ApiProperty({ description: 'Of its network.' }) indexedBlock!: number;
  @ApiProperty({ type: String, nullable: true, description: 'Why the worker is waiting there.', example: null })
  trouble!: string | null;
  @ApiProperty() createdAt!: Date;
}

export class ChangedMirror extends Mirror {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}

export class DraftOfChecker {
  @ApiProperty({ example: 1 }) version!: number;
  @ApiProperty({ enum: ['draft'] }) status!: string;
  @ApiProperty({ type: Object, description: 'The policy as it was stored.' }) policy!: object;
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}
