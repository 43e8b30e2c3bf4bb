import { ApiProperty } from '@nestjs/swagger';
import { Field, Is, PageQuery } from '../http';

export class AuditQuery extends PageQuery {
  @Field(Is.text(100), { optional: true, description: 'Such as `policy.activated` or `policy.*`.' }) action?: string;
  @Field(Is.text(64), { optional: true, description: 'The `id` of an operation.' }) operation?: string;
  @Field(Is.text(300), { optional: true, description: 'Such as `investor:alice` or `token:ACME`.' }) subject?: string;
  @Field(Is.text(64), { optional: true, description: 'The `id` of a key, or `worker`.' }) actor?: string;
  @Field(Is.time, { optional: true, description: 'From this time on.' }) since?: number;
  @Field(Is.time, { optional: true, description: 'Before this time.' }) until?: number;
}

export class AuditActor {
  @ApiProperty({ description: 'The `id` of a key, or `worker`.' }) id!: string;
  @ApiProperty({ example: 'first key' }) name!: string;
}

export class AuditEntry {
  @ApiProperty({ example: '42' }) id!: string;
  @ApiProperty({ example: 17, description: "Its place in the issuer's log, from 1." }) sequence!: number;
  @ApiProperty() at!: Date;
  @ApiProperty() actor!: AuditActor;
  @ApiProperty({ example: 'investor.blocked' }) action!: string;
  @ApiProperty({ example: 'investor:dave' }) subject!: string;
  @ApiProperty({ example: { reason: 'Compliance case 2041' } }) details!: object;
  @ApiProperty({ type: String, format: 'uuid', nullable: true }) operationId!: string | null;
  @ApiProperty({ type: [String], example: [], description: 'The parts that an erasure has taken.' }) erased!: string[];
  @ApiProperty() hash!: string;
}
