import { ApiProperty } from '@nestjs/swagger';
import type { Role } from '@gatehouse/domain/access';
import { CrossCheck, Field, Is, repeatsIn } from '../http';
import { Credential, SOME_ROLES } from './keys.dto';

const MAX_GROUPS = 100;

export class GroupRolesDto {
  @Field(Is.text(255), { description: "Exactly as in the token's claim of groups." })
  group!: string;

  @Field(SOME_ROLES)
  roles!: Role[];
}

@CrossCheck((dto: GroupsDto) => repeatsIn('groups', dto.groups, 'group'))
export class GroupsDto {
  @Field(Is.list(Is.object(GroupRolesDto), { max: MAX_GROUPS }), {
    example: [{ group: 'acme-auditors', roles: ['auditor'] }],
  })
  groups!: GroupRolesDto[];
}

export class Me extends Credential {
  @ApiProperty({ enum: ['key', 'user'] }) kind!: string;
  @ApiProperty({ type: String, nullable: true, description: "Null for the platform's administrator." })
  issuerId!: string | null;
}
