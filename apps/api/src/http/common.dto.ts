import { ApiProperty } from '@nestjs/swagger';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from '@gatehouse/domain/common';
import { SAMPLE_TOKEN } from '@gatehouse/domain/sample';
import { Field, type Kind } from './fields';
import { Is } from './kinds';

const CURSOR = Is.text(1024);

/** A loop over pages often starts with an empty cursor. */
const CURSOR_OR_EMPTY: Kind = {
  ...CURSOR,
  parse: (value, source) => (value === '' ? undefined : CURSOR.parse(value, source)),
};

export class PageQuery {
  @Field(CURSOR_OR_EMPTY, { optional: true, description: 'The `nextCursor` of the page before.' })
  cursor?: string;

  @Field(Is.integer(1, MAX_PAGE_SIZE), {
    optional: true,
    description: `Items a page; ${DEFAULT_PAGE_SIZE} by default.`,
  })
  limit?: number;
}

export class ReasonDto {
  @Field(Is.reason, { description: 'Kept in the audit log.', example: 'Compliance case 2041' })
  reason!: string;
}

export class TokenParams {
  @Field(Is.symbol, { example: SAMPLE_TOKEN.symbol })
  symbol!: string;
}

export class DescriptionDto {
  @Field(Is.reason, {
    optional: true,
    nullable: true,
    description: 'For people; no rule reads it.',
    example: 'Reviewed each quarter',
  })
  description?: string | null;
}

/** Something that was accepted, and looks like a mistake. */
export class Warning {
  @ApiProperty({ example: 'kycExpiresAt' }) path!: string;
  @ApiProperty({ example: 'is in the past' }) message!: string;
}
