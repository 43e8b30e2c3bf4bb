import { ApiProperty } from '@nestjs/swagger';
import {
  CASE_KINDS,
  CASE_STATUSES,
  type CaseKind,
  type CaseStatus,
  type Decision,
  DECISIONS,
  EVIDENCE_KINDS,
  GROUNDS,
  type Review,
  REVIEWS,
  SUPERSEDED,
  VERDICTS,
} from '@gatehouse/domain/cases';
import { parseText } from '@gatehouse/domain/common';
import { InvalidValue } from '@gatehouse/modules';
import { Field, Is, type Kind, PageQuery, ReasonDto } from '../http';

const LONGEST_NOTE = 10_000;
const LONGEST_URL = 2000;
const TEXT_OR_NULL = { type: String, nullable: true };

const NOTE: Kind<string> = Is.text(LONGEST_NOTE, { multiline: true });

const LINK: Kind<string> = {
  schema: { type: 'string', maxLength: LONGEST_URL },
  parse(value): string {
    const url = parseText(value, LONGEST_URL);
    if (/^https?:\/\//i.test(url) && URL.canParse(url)) return url;
    throw new InvalidValue('must be an http or https URL');
  },
};

const SHA256: Kind<string> = {
  schema: { type: 'string', pattern: '^[0-9a-fA-F]{64}$' },
  parse(value): string {
    if (typeof value === 'string' && /^[0-9a-f]{64}$/i.test(value)) return value.toLowerCase();
    throw new InvalidValue('must be 64 hexadecimal digits');
  },
};

export class CaseParams {
  @Field(Is.text(64), { description: 'The `id` of an item of the list.' }) id!: string;
}

export class CasesQuery extends PageQuery {
  @Field(Is.oneOf(CASE_STATUSES), { optional: true }) status?: CaseStatus;
  @Field(Is.oneOf(CASE_KINDS), { optional: true }) kind?: CaseKind;
  @Field(Is.oneOf(REVIEWS), { optional: true }) review?: Review;
  @Field(Is.ref, { optional: true }) ref?: string;
}

export class CaseNoteDto {
  @Field(NOTE, { description: 'Stays out of the audit log.', example: 'Asked for a proof of address.' }) note!: string;
}

export class CaseDocumentDto {
  @Field(Is.reason, { example: 'Bank statement for March' }) summary!: string;
  @Field(LINK, { optional: true, description: 'Where you keep it. It is never fetched.' }) url?: string;
  @Field(SHA256, { optional: true, description: "The document's hash." }) sha256?: string;
}

export class DecisionDto extends ReasonDto {
  @Field(Is.oneOf(DECISIONS), { description: "One of the case's `decisions`.", example: 'approve' })
  decision!: Decision;

  @Field(Is.integer(0, 2 ** 31 - 1), {
    optional: true,
    description: 'The `revision` that you read. Evidence that came since then stops the decision.',
  })
  revision?: number;

  @Field(Is.list(Is.text(20), { min: 1, max: 1000, unique: true }), {
    optional: true,
    description: 'With `confirm`: the ids of the hits that are true. By default, all sanctions hits.',
  })
  evidence?: string[];
}

class CaseAuthor {
  @ApiProperty() id!: string;
  @ApiProperty() name!: string;
}

class CaseItem {
  @ApiProperty() id!: string;
  @ApiProperty() addedBy!: CaseAuthor;
  @ApiProperty() addedAt!: Date;
}

class CaseEvidence extends CaseItem {
  @ApiProperty({ enum: EVIDENCE_KINDS }) kind!: string;
  @ApiProperty({ example: 'The name "Ivan Petrov" resembles entry 4711 of sdn (version 3).' }) summary!: string;
  @ApiProperty({ description: 'Of a hit: `list`, `version`, `id`, `matchedName`, `score`, `explanation`, `party`.' })
  details!: object;
  @ApiProperty({ enum: VERDICTS, nullable: true }) verdict!: string | null;
}

class CaseNote extends CaseItem {
  @ApiProperty() note!: string;
}

export class CaseInList {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ enum: CASE_KINDS }) kind!: CaseKind;
  @ApiProperty({ enum: CASE_STATUSES }) status!: CaseStatus;
  @ApiProperty({ enum: REVIEWS }) review!: Review;
  @ApiProperty({ ...TEXT_OR_NULL, description: "Null for a wallet of nobody's." }) ref!: string | null;
  @ApiProperty(TEXT_OR_NULL) applicationId!: string | null;
  @ApiProperty({ description: 'Whether the investor is blocked now. No decision lifts a block.' }) blocked!: boolean;
  @ApiProperty({ type: 'integer', description: 'Goes up with new evidence.' }) revision!: number;
  @ApiProperty() openedAt!: Date;
  @ApiProperty({ enum: [...DECISIONS, SUPERSEDED], nullable: true }) decision!: string | null;
  @ApiProperty(TEXT_OR_NULL) reason!: string | null;
  @ApiProperty({ type: CaseAuthor, nullable: true }) decidedBy!: CaseAuthor | null;
  @ApiProperty({ type: Date, nullable: true }) decidedAt!: Date | null;
}

export class Case extends CaseInList {
  @ApiProperty({ enum: DECISIONS, isArray: true, description: 'Those that can be taken now.' }) decisions!: Decision[];
  @ApiProperty({ type: [CaseEvidence] }) evidence!: CaseEvidence[];
  @ApiProperty({ type: [CaseNote] }) notes!: CaseNote[];
}

export class SuspiciousActivity {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ format: 'uuid' }) caseId!: string;
  @ApiProperty(TEXT_OR_NULL) ref!: string | null;
  @ApiProperty({ enum: GROUNDS }) ground!: string;
  @ApiProperty({ description: '`investor`, `parties` and `application`, as they were.' }) subject!: object;
  @ApiProperty({ type: [Object], description: '`wallet`, `token` and `balance`, as they were.' }) holdings!: object[];
  @ApiProperty({ type: [CaseEvidence] }) evidence!: CaseEvidence[];
  @ApiProperty({ ...TEXT_OR_NULL, description: "The reviewer's." }) reason!: string | null;
  @ApiProperty() recordedBy!: CaseAuthor;
  @ApiProperty() recordedAt!: Date;
  @ApiProperty({ description: 'No erasure takes it before this.' }) retainedUntil!: Date;
}
