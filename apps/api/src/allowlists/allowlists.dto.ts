import { ApiProperty } from '@nestjs/swagger';
import { SAMPLE_ALLOWLIST } from '@gatehouse/domain/sample';
import { Field, Is } from '../http';

const MAX_REFS = 1000;

export class AllowlistParams {
  @Field(Is.name, { description: 'The name by which policies know the list.', example: SAMPLE_ALLOWLIST })
  list!: string;
}

export class EntriesDto {
  @Field(Is.list(Is.ref, { min: 1, max: MAX_REFS, unique: true }), { description: 'Investors.', example: ['dave'] })
  refs!: string[];

  @Field(Is.name, { description: 'A code of your own for why.', example: 'BOARD_CHANGE' })
  reasonCode!: string;

  @Field(Is.reason, { optional: true, description: 'More words for the audit log.' })
  reason?: string;
}

export class Allowlist {
  @ApiProperty({ example: SAMPLE_ALLOWLIST }) name!: string;
  @ApiProperty({ type: String, nullable: true }) description!: string | null;
  @ApiProperty({ type: 'integer', description: 'How many investors are on it.' }) size!: number;
}

export class AllowlistEntry {
  @ApiProperty({ example: 'dave' }) ref!: string;
  @ApiProperty({ example: 'BOARD_CHANGE' }) reasonCode!: string;
  @ApiProperty() addedAt!: Date;
}

export class AllowlistChange {
  @ApiProperty({ example: SAMPLE_ALLOWLIST }) list!: string;
  @ApiProperty({ example: ['dave'] }) changed!: string[];
  @ApiProperty({ description: 'Those who already were as asked.', example: [] }) unchanged!: string[];
}
