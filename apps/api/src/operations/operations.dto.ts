import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { OPERATION_STATUSES, type OperationStatus } from '@gatehouse/domain/operations';
import { Field, Is, PageQuery } from '../http';

export class OperationParams {
  @Field(Is.text(64), { description: 'The `operation.id` in the answer to a write.' }) id!: string;
}

export class OperationsQuery extends PageQuery {
  @Field(Is.oneOf(OPERATION_STATUSES), { optional: true }) status?: OperationStatus;
}

export class OperationFailure {
  @ApiProperty({ example: 'transfer-refused' }) code!: string;
  @ApiProperty() message!: string;
  @ApiPropertyOptional({ type: [Object], description: "The policy's reasons, for a refused move." }) reasons?: object[];
  @ApiPropertyOptional({ description: "The contract's error with its arguments, for a revert." }) error?: object;
}

export class OperationTransaction {
  @ApiProperty({ example: 'local' }) network!: string;
  @ApiProperty() hash!: string;
  @ApiProperty({ enum: ['submitted', 'mined', 'reverted', 'displaced'] }) status!: string;
  @ApiProperty({ type: Number, nullable: true }) block!: number | null;
}

export class OwnerCall {
  @ApiProperty({ description: 'The account that has to send it.' }) signer!: string;
  @ApiProperty() to!: string;
  @ApiProperty() data!: string;
}

export class OperationRef {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ enum: OPERATION_STATUSES }) status!: OperationStatus;
}

export class Operation extends OperationRef {
  @ApiProperty({ description: 'As in the audit log.', example: 'policy.activated' }) action!: string;
  @ApiProperty({ type: OperationFailure, nullable: true }) failure!: OperationFailure | null;
  @ApiProperty({ type: [OperationTransaction] }) transactions!: OperationTransaction[];
  @ApiProperty({
    type: [OwnerCall],
    description: "Those that it waits for a contract's owner to make, in their order.",
  })
  calls!: OwnerCall[];
  @ApiProperty() createdAt!: Date;
  @ApiProperty() updatedAt!: Date;
}

/** What the answer to a write has beside its result. */
export class Accepted {
  @ApiPropertyOptional({ description: 'Absent if the chain is not needed. After `Prefer: wait`, the whole operation.' })
  operation?: OperationRef;
}
