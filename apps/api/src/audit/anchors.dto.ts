import { ApiProperty } from '@nestjs/swagger';
import { BREAK_CODES } from '@gatehouse/domain/audit';
import { InvalidValue } from '@gatehouse/modules';
import { Field, Is, PageQuery } from '../http';

const KINDS = ['audit-head', 'policy', 'document'];
const HASH_PATTERN = /^(0x)?[0-9a-fA-F]{64}$/;
/** The SHA-256 of the word "prospectus". */
const EXAMPLE_HASH = '0x2c64752a212eb7b695a7147ffb59b58b81917bffe29633fab3ed78de654275df';

const hash = {
  schema: { type: 'string', pattern: HASH_PATTERN.source },
  parse(value: unknown): string {
    if (typeof value === 'string' && HASH_PATTERN.test(value)) return `0x${value.slice(-64).toLowerCase()}`;
    throw new InvalidValue('must be 64 hexadecimal digits, with or without 0x');
  },
};

export class VerificationQuery {
  @Field(Is.boolean, { optional: true, description: 'With `false`, no chain is asked, and a rewritten log passes.' })
  anchors?: boolean;
}

export class AnchorQuery extends PageQuery {
  @Field(Is.oneOf(KINDS), { optional: true }) kind?: string;
  @Field(hash, { optional: true }) hash?: string;
}

export class DocumentParams {
  @Field(hash, { example: EXAMPLE_HASH, description: 'Any 32-byte hash of the document, such as its SHA-256.' })
  hash!: string;
}

export class DocumentDto extends DocumentParams {
  @Field(Is.text(300), { optional: true, example: 'Prospectus, first edition', description: 'Stays off chain.' })
  description?: string;

  @Field(Is.text(64), { optional: true, description: 'Default: each network that you have a token on.' })
  network?: string;
}

export class LogHead {
  @ApiProperty({ example: 42 }) sequence!: number;
  @ApiProperty() hash!: string;
}

export class RequestedAnchor {
  @ApiProperty() head!: LogHead;
}

export class RequestedDocument {
  @ApiProperty({ example: EXAMPLE_HASH }) hash!: string;
  @ApiProperty({ example: ['local'] }) networks!: string[];
}

export class Anchor {
  @ApiProperty({ example: '7' }) id!: string;
  @ApiProperty({ enum: KINDS }) kind!: string;
  @ApiProperty() hash!: string;
  @ApiProperty() network!: string;
  @ApiProperty({ type: Number, nullable: true, description: 'Of the entry that was the head.' }) sequence!: unknown;
  @ApiProperty({ type: String, nullable: true, description: 'Of a policy.' }) token!: unknown;
  @ApiProperty({ type: Number, nullable: true, description: 'Of a policy.' }) version!: unknown;
  @ApiProperty({ type: String, nullable: true, description: 'Of a document.' }) description!: unknown;
  @ApiProperty({ example: 'confirmed', description: 'Of its operation.' }) status!: string;
  @ApiProperty({ format: 'uuid' }) operationId!: string;
  @ApiProperty({ type: String, nullable: true }) transactionHash!: unknown;
  @ApiProperty() createdAt!: Date;
}

class AnchorPlace {
  @ApiProperty() network!: string;
  @ApiProperty() chainId!: number;
  @ApiProperty() identityRegistry!: string;
  @ApiProperty() anchorRegistry!: string;
}

export class DocumentAnchor extends AnchorPlace {
  @ApiProperty({ description: 'For `getAnchor`.' }) anchorId!: number;
  @ApiProperty({ format: 'date-time' }) anchoredAt!: string;
  @ApiProperty() submitter!: string;
}

export class AnchoredDocumentHash {
  @ApiProperty({ example: EXAMPLE_HASH }) hash!: string;
  @ApiProperty({ type: [DocumentAnchor] }) anchors!: DocumentAnchor[];
}

export class CheckedAnchors extends AnchorPlace {
  @ApiProperty({ description: 'How many anchored heads the log agrees with.' }) heads!: number;
  @ApiProperty({ description: 'The last entry that they cover; 0 for none.' }) through!: number;
  @ApiProperty({ type: String, format: 'date-time', nullable: true }) anchoredAt!: unknown;
}

export class BrokenEntry {
  @ApiProperty({ example: 17 }) sequence!: number;
  @ApiProperty({ type: String, nullable: true }) id!: unknown;
  @ApiProperty({ enum: BREAK_CODES }) code!: string;
  @ApiProperty({ example: 'Entry 17 does not match its hash.' }) message!: string;
}

export class AuditVerification {
  @ApiProperty() intact!: boolean;
  @ApiProperty({ type: BrokenEntry, nullable: true }) firstBroken!: unknown;
  @ApiProperty({ description: 'The last entry whose hashes hold.' }) head!: LogHead;
  @ApiProperty({ description: 'Entries of which an erasure took a part.' }) erasedEntries!: number;
  @ApiProperty({ type: [CheckedAnchors] }) anchors!: CheckedAnchors[];
}
