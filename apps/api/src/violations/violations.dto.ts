import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { EXPIRY_KINDS, type ExpiryView } from '@gatehouse/domain/expiries';
import { VIOLATION_KINDS } from '@gatehouse/domain/violations';
import { Field, Is, PageQuery } from '../http';

const MOST_DAYS = 3660;

const KINDS = Object.keys(VIOLATION_KINDS) as (keyof typeof VIOLATION_KINDS)[];

export class ViolationsQuery extends PageQuery {
  @Field(Is.oneOf(KINDS), { optional: true, description: 'Only those of this kind.' })
  kind?: keyof typeof VIOLATION_KINDS;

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
  @ApiPropertyOptional({ description: 'Of a transfer: `sender` or `receiver`.' }) party?: string;
  @ApiProperty() message!: string;
  @ApiProperty({ format: 'date-time' }) since!: string;
  @ApiProperty({ description: 'False where it is only known to have begun no later than `since`.' })
  sinceExact!: boolean;
}

class Violation {
  @ApiProperty({
    enum: KINDS,
    description: 'A `transfer` is one of a watched token that its policy would have refused.',
  })
  kind!: string;
  @ApiProperty({ type: String, nullable: true, description: 'Only for a holder who is an investor.' })
  ref!: string | null;
  @ApiPropertyOptional({ description: 'Only for a wallet of nobody.' }) wallet?: string;
  @ApiProperty({ type: String, nullable: true, description: "A holder's whole holding." })
  balance!: string | null;
  @ApiProperty({ format: 'date-time', description: 'The earliest of its reasons.' }) since!: string;
  @ApiProperty({ type: [ViolationReason] }) reasons!: ViolationReason[];
  @ApiPropertyOptional({ enum: ['transfer', 'mint'], description: 'This and what follows: only for a transfer.' })
  operation?: string;
  @ApiPropertyOptional({ type: String, nullable: true }) from?: string | null;
  @ApiPropertyOptional() to?: string;
  @ApiPropertyOptional({ type: String, nullable: true }) fromRef?: string | null;
  @ApiPropertyOptional({ type: String, nullable: true }) toRef?: string | null;
  @ApiPropertyOptional() amount?: string;
  @ApiPropertyOptional() block?: number;
  @ApiPropertyOptional() logIndex?: number;
  @ApiPropertyOptional() transactionHash?: string;
  @ApiPropertyOptional() policyVersion?: number;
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
