import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { INVESTOR_TYPES, type InvestorType } from '@gatehouse/domain/investors';
import { LIST_OWNERS, MAX_LISTS, SCREENING_OUTCOMES } from '@gatehouse/domain/lists';
import { DEFAULT_HITS, MOST_HITS } from '@gatehouse/domain/name-screening';
import { InvalidValue } from '@gatehouse/modules';
import { MAX_NAME_LENGTH, readBirthDate, TOPICS } from '@gatehouse/screening';
import { Field, Is, type Kind } from '../http';

const PARTIAL_DATE = /^\d{4}(-\d\d(-\d\d)?)?$/;
const MOST_IDENTIFIERS = 10;
const LONGEST_IDENTIFIER = 100;

const BIRTH_DATE: Kind<string> = {
  schema: { type: 'string', pattern: PARTIAL_DATE.source },
  parse(value): string {
    const date = typeof value === 'string' ? value.replace(/^(.{10})T\d\d:\d\d[\d:.]*(?:Z|[+-]\d\d:\d\d)$/, '$1') : '';
    if (PARTIAL_DATE.test(date) && readBirthDate(date).length > 0) return date;
    throw new InvalidValue('must be a date as YYYY-MM-DD, YYYY-MM or YYYY, in the years 1800 to 2200');
  },
};

export class NameQuestionDto {
  @Field(Is.text(MAX_NAME_LENGTH), { description: 'In any order and script.', example: 'Victor Grimwald' })
  name!: string;

  @Field(Is.oneOf(INVESTOR_TYPES), { optional: true, example: 'person' })
  type?: InvestorType;

  @Field(BIRTH_DATE, { optional: true, description: 'It only moves the score of a name that matches.' })
  birthDate?: string;

  @Field(Is.country, { optional: true, description: 'It only moves the score of a name that matches.' })
  country?: string;

  @Field(Is.list(Is.text(LONGEST_IDENTIFIER), { max: MOST_IDENTIFIERS }), {
    optional: true,
    description: 'Numbers of passports, identity cards and registrations.',
  })
  identifiers?: string[];

  @Field(Is.list(Is.name, { min: 1, max: 2 * MAX_LISTS }), {
    optional: true,
    description: 'Only these lists and name vendors. One that does not exist rules out `clear`.',
  })
  lists?: string[];

  @Field(Is.integer(1, MOST_HITS), { optional: true, description: `The most hits; ${DEFAULT_HITS} by default.` })
  limit?: number;
}

class ScreenedNameHit {
  @ApiProperty({ description: 'A list, or a vendor.', example: 'watchlist' }) list!: string;
  @ApiProperty({ enum: [...LIST_OWNERS, 'vendor'] }) owner!: string;
  @ApiProperty({ type: 'integer', nullable: true, description: 'Null for a vendor.' }) version!: number | null;
  @ApiProperty({ description: 'Of the entry.' }) id!: string;
  @ApiProperty({ description: "The entry's primary name." }) name!: string;
  @ApiProperty({ description: 'The name or alias that matched.' }) matchedName!: string;
  @ApiProperty({ minimum: 0, maximum: 1 }) score!: number;
  @ApiProperty() explanation!: string;
  @ApiProperty({ enum: TOPICS, isArray: true }) topics!: string[];
  @ApiProperty() programs!: string[];
  @ApiPropertyOptional({ description: "Of a vendor's entry: those that were merged into it." }) formerIds?: string[];
  @ApiProperty({ description: 'Changes when the entry does.' }) fingerprint!: string;
}

export class ConsultedList {
  @ApiProperty({ example: 'watchlist' }) list!: string;
  @ApiProperty({ enum: LIST_OWNERS }) owner!: string;
  @ApiProperty({ type: 'integer' }) version!: number;
  @ApiProperty() stale!: boolean;
}

class ConsultedVendor {
  @ApiProperty({ example: 'opensanctions' }) name!: string;
  @ApiProperty({ enum: SCREENING_OUTCOMES }) outcome!: string;
}

export class ScreenedName {
  @ApiProperty({ enum: SCREENING_OUTCOMES }) outcome!: string;
  @ApiProperty({ type: [ScreenedNameHit], description: 'Best first.' }) hits!: ScreenedNameHit[];
  @ApiProperty({ type: [ConsultedList], description: 'The versions that answered.' }) lists!: ConsultedList[];
  @ApiProperty({ type: [ConsultedVendor] }) vendors!: ConsultedVendor[];
  @ApiProperty({ description: 'Why the answer may be incomplete, also beside a hit.', example: [] })
  problems!: string[];
}
