import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { REPLAY_METHOD, REPLAY_NOTE } from '@gatehouse/domain/impact';
import { CHANGE_KINDS } from '@gatehouse/modules';
import { Reason } from '../checks/checks.dto';
import { Field, Warning } from '../http';
import { REF_OR_NOBODY } from '../tokens/tokens.dto';
import { VERSION } from './policies.dto';

const VERSION_OR_NONE = { type: 'integer', nullable: true } as const;
const NEXT_CURSOR = {
  type: String,
  nullable: true,
  description: 'As `cursor`, it gives the next page of this list.',
  example: null,
};

export class DiffQuery {
  @Field(VERSION, { optional: true, description: 'The version to compare with; the active one by default.' })
  from?: number;
}

class PolicyChange {
  @ApiProperty({ enum: CHANGE_KINDS, example: 'changed' }) kind!: string;
  @ApiProperty({ example: 'rules[max-holders].params.max' }) path!: string;
  @ApiPropertyOptional({ oneOf: [{}], description: 'Any JSON value, as written.', example: 2000 }) from?: unknown;
  @ApiPropertyOptional({ oneOf: [{}], description: 'Any JSON value, as written.', example: 499 }) to?: unknown;
  @ApiProperty({ example: 'Rule "max-holders": max was 2000, and becomes 499.' }) message!: string;
}

export class PolicyDiff {
  @ApiProperty({ ...VERSION_OR_NONE, description: 'Null while none is active.', example: 1 }) from!: number | null;
  @ApiProperty({ ...VERSION_OR_NONE, description: 'Null if it is not stored.', example: 2 }) to!: number | null;
  @ApiProperty({ description: 'Both mean the same.', example: false }) identical!: boolean;
  @ApiProperty({ type: [PolicyChange] }) changes!: PolicyChange[];
}

export class PolicyWarnings {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}

export class PolicyValidation extends PolicyWarnings {
  @ApiProperty() diff!: PolicyDiff;
  @ApiProperty({ ...VERSION_OR_NONE, description: 'A stored version that means the same.', example: null })
  sameAs!: number | null;
}

class StandingReason {
  @ApiProperty({ example: 'not-eligible' }) code!: string;
  @ApiPropertyOptional({ description: "The rule's `id`." }) rule?: string;
  @ApiPropertyOptional({ description: 'The wallet that is not eligible.' }) wallet?: string;
  @ApiProperty() message!: string;
}

class AffectedHolder {
  @ApiProperty({ ...REF_OR_NOBODY, example: 'bob' }) ref!: string | null;
  @ApiPropertyOptional({ description: 'Only for a wallet of nobody.' }) wallet?: string;
  @ApiProperty({ example: '250' }) balance!: string;
  @ApiProperty({ type: [StandingReason] }) reasons!: StandingReason[];
}

class AffectedHolders {
  @ApiProperty({ type: 'integer' }) total!: number;
  @ApiProperty({ type: [AffectedHolder] }) items!: AffectedHolder[];
  @ApiProperty(NEXT_CURSOR) nextCursor!: string | null;
}

class Excess {
  @ApiProperty({ enum: ['holder', 'group'] }) kind!: string;
  @ApiPropertyOptional({ ...REF_OR_NOBODY, example: 'alice' }) ref?: string | null;
  @ApiPropertyOptional({ description: 'Only for a wallet of nobody.' }) wallet?: string;
  @ApiPropertyOptional({ description: 'Of a holder.', example: '9750' }) balance?: string;
  @ApiPropertyOptional({ description: "Of a group: the rule's `id`." }) rule?: string;
  @ApiPropertyOptional({ type: String, nullable: true, description: 'The country, under `perCountry`.' })
  group?: string | null;
  @ApiProperty({ type: [StandingReason] }) reasons!: StandingReason[];
}

class Excesses {
  @ApiProperty({ type: 'integer' }) total!: number;
  @ApiProperty({ type: [Excess], description: 'Groups first.' }) items!: Excess[];
  @ApiProperty(NEXT_CURSOR) nextCursor!: string | null;
}

class RefusedTransfer {
  @ApiProperty() from!: string;
  @ApiProperty() to!: string;
  @ApiProperty(REF_OR_NOBODY) fromRef!: string | null;
  @ApiProperty(REF_OR_NOBODY) toRef!: string | null;
  @ApiProperty({ example: '250' }) amount!: string;
  @ApiProperty() at!: Date;
  @ApiProperty({ type: 'integer' }) block!: number;
  @ApiProperty({ type: 'integer' }) logIndex!: number;
  @ApiProperty() transactionHash!: string;
  @ApiProperty({ type: [Reason] }) reasons!: Reason[];
}

class PastTransfers {
  @ApiProperty({ type: 'integer' }) replayed!: number;
  @ApiProperty({ type: 'integer' }) refused!: number;
  @ApiProperty({ type: [RefusedTransfer], description: 'The refused ones, oldest first.' }) items!: RefusedTransfer[];
  @ApiProperty(NEXT_CURSOR) nextCursor!: string | null;
  @ApiProperty({ example: REPLAY_NOTE }) note!: string;
  @ApiProperty({ type: 'object', additionalProperties: { type: 'string' }, example: REPLAY_METHOD }) method!: object;
}

export class PolicyImpact {
  @ApiProperty({ ...VERSION_OR_NONE, description: 'Null if it is not stored.', example: 2 }) version!: number | null;
  @ApiProperty({ ...VERSION_OR_NONE, example: 1 }) activeVersion!: number | null;
  @ApiProperty({ description: 'When the holders were judged.' }) at!: Date;
  @ApiProperty({ type: 'integer', description: 'The last indexed block.' }) block!: number;
  @ApiProperty({ type: 'integer', description: 'How many were judged.' }) holders!: number;
  @ApiProperty() becomeIneligible!: AffectedHolders;
  @ApiProperty({ description: '`reasons` say what stops them today.' }) becomeEligible!: AffectedHolders;
  @ApiProperty({ description: 'Past a cap that the active version does not have.' }) overLimit!: Excesses;
  @ApiProperty() pastTransfers!: PastTransfers;
}
