import { ApiProperty } from '@nestjs/swagger';
import { Field, Is } from '../http';

export class BatchQuery {
  @Field(Is.text(32), { optional: true, description: 'For an operation that waits on several networks.' })
  network?: string;
}

export class SignatureRequest {
  @ApiProperty({ example: 'local' }) network!: string;
  @ApiProperty({ description: 'The account that has to make the calls.' }) signer!: string;
  @ApiProperty({ type: [String], description: 'What the file changes, decoded from its calls.' }) changes!: string[];
  @ApiProperty({ type: Object, description: "For Safe's Transaction Builder." }) file!: object;
}

export class Signatures {
  @ApiProperty({ type: [SignatureRequest], description: 'Empty unless the operation is `awaiting-signature`.' })
  items!: SignatureRequest[];
}
