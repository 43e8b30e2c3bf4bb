import { ApiProperty } from '@nestjs/swagger';
import { POLICY_STATUSES } from '@gatehouse/domain/policies';
import { Field, Is, TokenParams, Warning } from '../http';

export const POLICY_SCHEMA = { $ref: '#/components/schemas/Policy' };

export class VersionParams extends TokenParams {
  @Field(Is.integer(0, 2 ** 31 - 1), { example: 1 })
  version!: number;
}

export class PolicyDraft {
  @ApiProperty({ type: 'integer', example: 2 }) version!: number;
  @ApiProperty({ enum: ['draft'] }) status!: string;
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}

export class ActivePolicy {
  @ApiProperty({ type: 'integer', example: 2 }) version!: number;
  @ApiProperty({ enum: ['active'] }) status!: string;
}

export class PolicyVersion {
  @ApiProperty({ type: 'integer', example: 1 }) version!: number;
  @ApiProperty({ enum: POLICY_STATUSES, example: 'active' }) status!: string;
  @ApiProperty({ description: 'The chain enforces this version, as far as it is indexed.' }) onChain!: boolean;
  @ApiProperty({ allOf: [POLICY_SCHEMA], description: 'As it was sent.' }) policy!: object;
  @ApiProperty({ description: 'The name of the key.' }) createdBy!: string;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ type: Date, nullable: true, description: 'When it was last activated.' }) activatedAt!: Date | null;
}
