import { ApiProperty } from '@nestjs/swagger';
import { DRIFT_DECISIONS, DRIFT_MODES, DRIFT_SHOWN, type DriftDecision, type DriftMode } from '@gatehouse/domain/sync';
import { Mirror } from '../checkers/mirrors.dto';
import { Field, Is } from '../http';

export class Drift {
  @ApiProperty({ example: 12 }) id!: number;
  @ApiProperty({ description: 'What differs.', example: 'record' }) kind!: string;
  @ApiProperty({ description: "A wallet, an investor's `ref`, or empty for the token itself." }) subject!: string;
  @ApiProperty() message!: string;
  @ApiProperty({ type: Object, nullable: true }) wanted!: unknown;
  @ApiProperty({ type: Object, nullable: true }) actual!: unknown;
  @ApiProperty({ type: String, nullable: true, description: 'The transaction that made the change, if a log told.' })
  transactionHash!: string | null;
  @ApiProperty({ enum: ['repairing', 'reported', 'awaiting-decision'] }) handling!: string;
  @ApiProperty({ type: String, nullable: true, description: 'The last repair.' }) operationId!: string | null;
  @ApiProperty({ format: 'date-time' }) foundAt!: string;
}

export class Sync {
  @ApiProperty({ description: 'The chain has all that was accepted for this token and its investors, and no drift.' })
  inSync!: boolean;
  @ApiProperty({ description: 'The newest block that the ledger includes.' }) indexedBlock!: number;
  @ApiProperty({ description: 'The newest block that the worker has seen.' }) headBlock!: number;
  @ApiProperty({ description: 'How many operations are not yet on chain and indexed.' }) pending!: number;
  @ApiProperty({ type: [Drift], description: `The oldest ${DRIFT_SHOWN} open differences.` }) drift!: Drift[];
  @ApiProperty() driftTotal!: number;
  @ApiProperty({ enum: ['repair', 'report'] }) onDrift!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Why the worker is waiting.', example: null })
  trouble!: string | null;
  @ApiProperty({ type: [Mirror], description: 'Each counts in `inSync`, and its drift is listed above.' })
  mirrors!: Mirror[];
}

export class DriftModeDto {
  @Field(Is.oneOf(DRIFT_MODES), { example: 'repair' })
  onDrift!: DriftMode;
}

export class DriftDecisionDto {
  @Field(Is.oneOf(DRIFT_DECISIONS), { example: 'repair' })
  decision!: DriftDecision['decision'];

  @Field(Is.list(Is.integer(1, Number.MAX_SAFE_INTEGER), { min: 1, max: DRIFT_SHOWN, unique: true }), {
    optional: true,
    description: 'From `drift`. Left out, a repair covers all that can be repaired.',
  })
  ids?: number[];

  @Field(Is.reason, { description: 'Kept in the audit log.', example: 'The database is right' })
  reason!: string;
}

export class Decided {
  @ApiProperty({ description: 'How many differences the decision covers.' }) decided!: number;
}
