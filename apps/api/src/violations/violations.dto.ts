import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { EXPIRY_KINDS, type ExpiryView } from '@gatehouse/domain/expiries';
import { Field, Is, PageQuery } from '../http';

const MOST_DAYS = 3660;

export class ViolationsQuery extends PageQuery {
  @Field(Is.text(64), { optional: true, description: 'Only those with a reason of this code, such as `not-eligible`.' })
  code?: string;

  @Field(Is.ref, { optional: true, description: 'Only this investor.' })
  ref?: string;
}

export class ExpiriesQuery extends PageQuery {
  @Field(Is.integer(1, MOST_DAYS), {
    optional: true,
    description: 'How far to look ahead; by default as far as warnings do.',
  })
  days?: number;

  @Field(Is.oneOf(EXPIRY_KINDS), { optional: true })
  kind?: ExpiryView['kind'];
}

class ViolationReason {
  @ApiProperty({ description: "`blocked`, `not-eligible`, or the name of a rule's module.", example: 'not-eligible' })
  code!: string;
  @ApiPropertyOptional({ description: "The rule's id." }) rule?: string;
  @ApiPropertyOptional({ description: 'The wallet that is blocked or not eligible.' }) wallet?: string;
  @ApiPropertyOptional({ description: "Which of the rule's groups, such as a country; empty if it has one." })
  group?: string;
  @ApiProperty() message!: string;
  @ApiProperty({ format: 'date-time' }) since!: string;
  @ApiProperty({ description: 'False where it is only known to have begun no later than `since`.' })
  sinceExact!: boolean;
}

class Violation {
  @ApiProperty({ enum: ['holder', 'group'] }) kind!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Null for a group, and for a wallet of nobody.' })
  ref!: string | null;
  @ApiPropertyOptional({ description: 'Only for a wallet of nobody.' }) wallet?: string;
  @ApiProperty({ type: String, nullable: true, description: 'The whole holding; null for a group.' })
  balance!: string | null;
  @ApiProperty({ format: 'date-time', description: 'The earliest of its reasons.' }) since!: string;
  @ApiProperty({ type: [ViolationReason] }) reasons!: ViolationReason[];
}

export class ViolationList {
  @ApiProperty({ type: [Violation] }) items!: Violation[];
  @ApiProperty({ type: String, nullable: true }) nextCursor!: string | null;
  @ApiProperty({ description: 'On all pages together.' }) total!: number;
}

export class Expiry {
  @ApiProperty({ enum: EXPIRY_KINDS }) kind!: string;
  @ApiProperty() ref!: string;
  @ApiProperty({ format: 'date-time' }) expiresAt!: string;
  @ApiPropertyOptional({ description: 'Of KYC.' }) kycLevel?: number;
  @ApiPropertyOptional({ description: 'Of a claim.' }) topic?: string;
  @ApiPropertyOptional({ description: 'Of a claim.' }) attester?: string;
  @ApiPropertyOptional({ type: String, nullable: true, description: 'Of a claim; null for all tokens.' })
  token?: string | null;
}
