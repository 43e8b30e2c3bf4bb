import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { POLICY_STATUSES, SCHEDULE_STATUSES, type ScheduleStatus } from '@gatehouse/domain/policies';
import { AsOfProperty } from '../history/history.dto';
import { Field, Is, PageQuery, TokenParams, Warning } from '../http';

export const POLICY_SCHEMA = { $ref: '#/components/schemas/Policy' };

export const VERSION = Is.integer(0, 2 ** 31 - 1);

export class VersionParams extends TokenParams {
  @Field(VERSION, { example: 1 })
  version!: number;
}

export class ActivateDto {
  @Field(Is.time, { optional: true, description: "A later time to activate it at, on the network's clock." })
  at?: number;
}

export class ScheduleParams extends TokenParams {
  @Field(Is.integer(0, Number.MAX_SAFE_INTEGER))
  id!: number;
}

export class SchedulesQuery extends PageQuery {
  @Field(Is.oneOf(SCHEDULE_STATUSES), { optional: true })
  status?: ScheduleStatus;
}

export class PolicySchedule {
  @ApiProperty({ type: 'integer' }) id!: number;
  @ApiProperty({ type: 'integer', example: 2 }) version!: number;
  @ApiProperty() at!: Date;
  @ApiProperty({ enum: SCHEDULE_STATUSES }) status!: string;
  @ApiProperty({ description: 'The name of the key.' }) scheduledBy!: string;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ type: Date, nullable: true, example: null }) endedAt!: Date | null;
  @ApiProperty({ type: Object, nullable: true, description: '`{code, message}`.', example: null })
  failure!: object | null;
}

export class PolicyDraft {
  @ApiProperty({ type: 'integer', example: 2 }) version!: number;
  @ApiProperty({ enum: ['draft'] }) status!: string;
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}

export class ActivePolicy {
  @ApiProperty({ type: 'integer', example: 2 }) version!: number;
  @ApiProperty({ enum: ['active', 'scheduled'] }) status!: string;
  @ApiPropertyOptional({ description: 'Only with a later `at`.' }) schedule?: PolicySchedule;
  @ApiPropertyOptional({ type: [Warning] }) warnings?: Warning[];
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

class PolicyLog {
  @ApiProperty() at!: Date;
  @ApiProperty({ type: 'integer' }) block!: number;
  @ApiProperty() transactionHash!: string;
}

export class PolicyInForce extends PolicyVersion {
  @AsOfProperty asOf?: object;
  @ApiPropertyOptional({ description: 'When the chain took it. Only with `at` or `block`.' }) inForceSince?: PolicyLog;
}
