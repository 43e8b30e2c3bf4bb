import { ApiProperty } from '@nestjs/swagger';
import { SAMPLE_WALLETS } from '@gatehouse/domain/sample';
import { Field, Is, TokenParams, Warning } from '../http';
import { OptionalReasonDto, PENDING } from '../tokens/tokens.dto';

export class ApprovalParams extends TokenParams {
  @Field(Is.address, { description: 'The sending wallet.', example: SAMPLE_WALLETS.alice })
  from!: string;

  @Field(Is.address, { description: 'The receiving wallet.', example: SAMPLE_WALLETS.carol })
  to!: string;
}

export class ApprovalDto extends OptionalReasonDto {
  @Field(Is.amount, { description: 'Above zero. Transfers that need the approval draw it down.', example: '500' })
  allowance!: string;

  @Field(Is.time, { example: '2040-01-01' })
  expiresAt!: number;
}

export class WalletPair {
  @ApiProperty() from!: string;
  @ApiProperty() to!: string;
}

export class Approval extends WalletPair {
  @ApiProperty({ description: 'What is left of it.', example: '500' }) allowance!: string;
  @ApiProperty() expiresAt!: Date;
  @ApiProperty({ example: false }) expired!: boolean;
  @ApiProperty(PENDING) pending!: boolean;
}

export class AcceptedApproval extends Approval {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}
