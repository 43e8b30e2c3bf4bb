import { ApiProperty } from '@nestjs/swagger';
import { ISSUER_STATUSES, type IssuerView } from '@gatehouse/domain/issuers';
import {
  OPERATION_STATES,
  type OperationFilter,
  STUCK_AFTER_SECONDS,
  TASKS_SHOWN,
} from '@gatehouse/domain/queue-admin';
import { IsUUID } from 'class-validator';
import { Field, Is, PageQuery } from '../http';
import { OperationFailure, OperationRef } from '../operations/operations.dto';
import { CreateIssuerDto, Network } from './platform.dto';

export class IssuerParams {
  @Field(Is.text(64), { description: 'The `id` of the issuer.' }) id!: string;
}

export class IssuersQuery extends PageQuery {
  @Field(Is.oneOf(ISSUER_STATUSES), { optional: true }) status?: IssuerView['status'];
}

export class Issuer extends CreateIssuerDto {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ enum: ISSUER_STATUSES }) status!: string;
  @ApiProperty({ description: 'How many it has.' }) tokens!: number;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ type: Date, nullable: true, example: null }) suspendedAt!: Date | null;
}

export class NetworkQueue extends Network {
  @ApiProperty({ type: Number, nullable: true }) headBlock!: number | null;
  @ApiProperty({ type: Date, nullable: true }) workerSeenAt!: Date | null;
  @ApiProperty({ description: 'The worker has stopped for a person to look.', example: false }) halted!: boolean;
  @ApiProperty() pendingTasks!: number;
  @ApiProperty({ type: Date, nullable: true }) oldestPendingAt!: Date | null;
  @ApiProperty() transactionsInFlight!: number;
}

export class AllOperationsQuery extends PageQuery {
  @Field(Is.oneOf(OPERATION_STATES), {
    optional: true,
    description: '`stuck` is open for `stuckAfterSeconds` or more.',
  })
  state?: OperationFilter['state'];

  @Field(Is.integer(0, 31_536_000), { optional: true, description: `${STUCK_AFTER_SECONDS} by default.` })
  stuckAfterSeconds?: number;

  @Field(Is.text(64), { optional: true })
  @IsUUID()
  issuerId?: string;
}

export class AnyOperation extends OperationRef {
  @ApiProperty({ format: 'uuid' }) issuerId!: string;
  @ApiProperty({ example: 'mint.requested' }) action!: string;
  @ApiProperty({ type: OperationFailure, nullable: true }) failure!: OperationFailure | null;
  @ApiProperty({ type: String, nullable: true, description: 'Why the worker is waiting.' }) trouble!: string | null;
  @ApiProperty() createdAt!: Date;
  @ApiProperty() updatedAt!: Date;
}

class OperationTask {
  @ApiProperty() id!: string;
  @ApiProperty({ example: 'mint' }) kind!: string;
  @ApiProperty({ example: 'local' }) network!: string;
  @ApiProperty({ example: 'pending' }) status!: string;
  @ApiProperty({ description: 'How often a transaction of it was mined and reverted.' }) reverts!: number;
  @ApiProperty({ type: String, nullable: true }) failureCode!: string | null;
  @ApiProperty({ type: Object, nullable: true, description: 'The last one signed for it: `{nonce, status, hashes}`.' })
  transaction!: object | null;
}

export class InspectedOperation extends AnyOperation {
  @ApiProperty({ description: 'By status.', example: { pending: 1 } }) taskCounts!: object;
  @ApiProperty({ type: [OperationTask], description: `At most ${TASKS_SHOWN}; those that are not done come first.` })
  tasks!: OperationTask[];
}

export class RetriedOperation {
  @ApiProperty({ description: 'How many tasks were queued again.' }) retried!: number;
  @ApiProperty({ description: 'The new operation.' }) operation!: OperationRef;
}
