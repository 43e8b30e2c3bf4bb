import { ApiProperty } from '@nestjs/swagger';
import { DEFAULT_RETENTION_DAYS, LONGEST_RETENTION_DAYS, OBSTACLE_CODES } from '@gatehouse/domain/erasure';
import { Field, Is } from '../http';

export class RetentionDto {
  @Field(Is.integer(0, LONGEST_RETENTION_DAYS), { example: 0, description: `Default ${DEFAULT_RETENTION_DAYS}.` })
  days!: number;
}

export class ErasureParams {
  @Field(Is.ref, { example: 'erin' }) ref!: string;
}

export class ErasureDto {
  @Field(Is.reason, { optional: true, example: 'Request 2041', description: 'It must not name the investor.' })
  reason?: string;
}

export class RetentionPeriod {
  @ApiProperty({ example: DEFAULT_RETENTION_DAYS }) days!: number;
}

export class ErasureObstacle {
  @ApiProperty({ enum: OBSTACLE_CODES }) code!: string;
  @ApiProperty({ example: 'The investor holds ACME.' }) message!: string;
}

export class ErasureOutlook {
  @ApiProperty() erasable!: boolean;
  @ApiProperty({ type: [ErasureObstacle] }) obstacles!: ErasureObstacle[];
  @ApiProperty({ type: String, format: 'date-time', nullable: true, description: 'Null while it holds tokens.' })
  retainedUntil!: string | null;
}

export class ErasedInvestor {
  @ApiProperty({ description: 'The reference of the empty record that is left.' }) pseudonym!: string;
  @ApiProperty({ description: 'How many entries of the audit log lost a part.' }) auditEntries!: number;
}
