import { ApiProperty } from '@nestjs/swagger';
import { GRANTABLE_ROLES, type RoleChange } from '@gatehouse/domain/registries';
import { SPARE_WALLETS } from '@gatehouse/domain/sample';
import { Field, Is, ReasonDto } from '../http';

const ADDRESS_OR_NULL = { type: String, nullable: true };

export class NetworkParams {
  @Field(Is.text(32), { description: 'As in `GET /v1/networks`.', example: 'local' }) network!: string;
}

export class HandOverDto extends ReasonDto {
  @Field(Is.address, { description: 'Usually your Safe.', example: SPARE_WALLETS[1] }) owner!: string;
}

export class RolesDto extends ReasonDto {
  @Field(Is.address, { example: SPARE_WALLETS[1] }) account!: string;

  @Field(Is.list(Is.oneOf(GRANTABLE_ROLES), { min: 1, max: GRANTABLE_ROLES.length, unique: true }), {
    example: ['COMPLIANCE_ADMIN_ROLE'],
  })
  roles!: RoleChange['roles'];
}

export class NextOperatorDto extends ReasonDto {
  @Field(Is.address, { description: 'The address of the new key, vault account or Safe.', example: SPARE_WALLETS[2] })
  nextOperator!: string;
}

export class AccountRoles {
  @ApiProperty() account!: string;
  @ApiProperty({ type: [String], description: 'The owner has `DEFAULT_ADMIN_ROLE`.' }) roles!: string[];
}

export class ChangedRoles extends AccountRoles {
  @ApiProperty() granted!: boolean;
}

export class Ownership {
  @ApiProperty() network!: string;
  @ApiProperty(ADDRESS_OR_NULL) owner!: string | null;
  @ApiProperty({ ...ADDRESS_OR_NULL, description: 'Who may accept ownership.' }) pendingOwner!: string | null;
}

export class Registry extends Ownership {
  @ApiProperty({ ...ADDRESS_OR_NULL, description: 'Null until it is deployed.' }) address!: string | null;
  @ApiProperty({ type: String, nullable: true, description: 'The hand-over that is under way.' })
  handOverOperationId!: string | null;
  @ApiProperty({ ...ADDRESS_OR_NULL, description: 'The account that the worker signs as.' }) operator!: string | null;
  @ApiProperty({ ...ADDRESS_OR_NULL, description: 'Set while its key is being rotated.' }) nextOperator!: string | null;
  @ApiProperty({ type: [AccountRoles], description: 'Everyone with a role on chain.' }) accounts!: AccountRoles[];
}

export class WaitingIssuer {
  @ApiProperty({ format: 'uuid' }) issuerId!: string;
  @ApiProperty({ type: String, nullable: true, description: "The issuer's operation that has to end first." })
  operationId!: string | null;
}

export class Rotation {
  @ApiProperty() network!: string;
  @ApiProperty() operator!: string;
  @ApiProperty(ADDRESS_OR_NULL) nextOperator!: string | null;
  @ApiProperty({ description: 'Every registry and checker would let the next operator work.' }) ready!: boolean;
  @ApiProperty({ type: [WaitingIssuer], description: 'Who is not ready, or has not retired an earlier operator yet.' })
  waiting!: WaitingIssuer[];
}
