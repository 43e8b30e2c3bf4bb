import { ApiProperty } from '@nestjs/swagger';
import {
  DEFAULT_OVERLAP_SECONDS,
  ISSUER_WIDE_ROLES,
  KEY_STATUSES,
  LONGEST_OVERLAP_SECONDS,
  PLATFORM,
  type Role,
  ROLES,
} from '@gatehouse/domain/access';
import { type FieldFault, parseIpRange } from '@gatehouse/domain/common';
import { CrossCheck, Field, Is, type Kind } from '../http';

const MAX_RANGES = 32;
const IP_RANGE: Kind<string> = { schema: { type: 'string' }, parse: parseIpRange };
export const IP_RANGES = Is.list(IP_RANGE, { min: 1, max: MAX_RANGES, unique: true });
export const SOME_ROLES = Is.list(Is.oneOf(ROLES), { min: 1, max: ROLES.length, unique: true });

function limitFaults({ roles, token }: CreateKeyDto): FieldFault[] {
  const wide = Array.isArray(roles) && roles.find((role) => ISSUER_WIDE_ROLES.includes(role));
  if (token === undefined || !wide) return [];
  return [{ path: 'token', message: `cannot limit the role ${wide}, whose work is the whole issuer's` }];
}

@CrossCheck(limitFaults)
export class CreateKeyDto {
  @Field(Is.text(100), { description: 'How the audit log will name its user.', example: 'trading desk' })
  name!: string;

  @Field(SOME_ROLES, { example: ['checker'] })
  roles!: Role[];

  @Field(Is.symbol, { optional: true, description: 'The one token that it may see and work on.' })
  token?: string;

  @Field(IP_RANGES, {
    optional: true,
    description: 'Where it may be used from, such as `203.0.113.0/24`. By default, where its maker may.',
  })
  cidrs?: string[];

  @Field(Is.time, { optional: true, description: 'When it stops working. By default, when its maker does.' })
  expiresAt?: number;
}

export class RotateKeyDto {
  @Field(Is.integer(0, LONGEST_OVERLAP_SECONDS), {
    optional: true,
    description: `How long the old key goes on working; ${DEFAULT_OVERLAP_SECONDS} by default.`,
    example: 3600,
  })
  overlapSeconds?: number;

  @Field(Is.time, {
    optional: true,
    description: 'When the new key stops working. By default, when the old one would.',
  })
  expiresAt?: number;
}

export class RevokeKeyQuery {
  @Field(Is.boolean, {
    optional: true,
    description: 'For a stolen key: also every key that it made or was rotated into, and theirs, except your own.',
  })
  descendants?: boolean;
}

export class KeyParams {
  @Field(Is.text(64), { description: 'The `id` of the key, from the list of keys.' })
  id!: string;
}

export class Credential {
  @ApiProperty() id!: string;
  @ApiProperty({ example: 'trading desk' }) name!: string;
  @ApiProperty({ enum: [...ROLES, PLATFORM], isArray: true }) roles!: string[];
  @ApiProperty({ type: String, nullable: true, example: null }) token!: string | null;
  @ApiProperty({ type: [String], nullable: true, example: null }) cidrs!: string[] | null;
  @ApiProperty({ type: Date, nullable: true, example: null }) expiresAt!: Date | null;
}

export class Key extends Credential {
  @ApiProperty({ enum: KEY_STATUSES }) status!: string;
  @ApiProperty({ description: 'How the key starts.', example: 'gh_Zk3v9Q' }) hint!: string;
  @ApiProperty({ type: String, nullable: true, description: 'The key or the signed-in user that made it.' })
  createdBy!: string | null;
  @ApiProperty() createdAt!: Date;
  @ApiProperty({ type: Date, nullable: true, example: null }) revokedAt!: Date | null;
  @ApiProperty({ type: String, nullable: true, description: 'The key that it was rotated into.', example: null })
  replacedBy!: string | null;
}

export class CreatedKey extends Key {
  @ApiProperty({ description: 'The secret. It is shown only in this answer.' }) apiKey!: string;
}
