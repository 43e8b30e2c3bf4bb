import { ApiProperty } from '@nestjs/swagger';
import { type Role, ROLES } from '@gatehouse/domain/access';
import { Field, Is } from '../http';

export class CreateKeyDto {
  @Field(Is.text(100), { description: 'How the audit log will name its user.', example: 'trading desk' })
  name!: string;

  @Field(Is.list(Is.oneOf(ROLES), { min: 1, max: ROLES.length, unique: true }), { example: ['checker'] })
  roles!: Role[];
}

export class KeyParams {
  @Field(Is.text(64), { description: 'The `id` of the key, from the list of keys.' })
  id!: string;
}

export class Key extends CreateKeyDto {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ description: 'How the key starts.', example: 'gh_Zk3v9Q' }) hint!: string;
  @ApiProperty({ type: String, format: 'uuid', nullable: true, description: 'The key that made it.' })
  createdBy!: string | null;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ type: Date, nullable: true, example: null }) revokedAt!: Date | null;
}

export class CreatedKey extends Key {
  @ApiProperty({ description: 'The secret. It is shown only in this answer.' }) apiKey!: string;
}
