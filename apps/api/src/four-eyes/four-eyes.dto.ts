import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import {
  AWAITING_APPROVAL,
  EFFECTS_SHOWN,
  GUARDED_ACTIONS,
  type GuardedAction,
  LIMIT_DECIMALS,
  LONGEST_HOURS,
  PROPOSAL_STATUSES,
  type ProposalStatus,
} from '@gatehouse/domain/four-eyes';
import { formatAmount, parseAmount } from '@gatehouse/modules';
import { CrossCheck, Field, Is, type Kind, PageQuery, repeatsIn, Warning } from '../http';

const LIMIT: Kind<string> = {
  schema: Is.amount.schema,
  parse: (value, source) => formatAmount(parseAmount(Is.amount.parse(value, source), LIMIT_DECIMALS), LIMIT_DECIMALS),
};

export class MintLimitDto {
  @Field(Is.symbol) token!: string;
  @Field(LIMIT) amount!: string;
}

@CrossCheck((dto: FourEyesDto) => repeatsIn('mintsAboveByToken', dto.mintsAboveByToken, 'token'))
export class FourEyesDto {
  @Field(Is.boolean, { optional: true, description: 'Off for a new issuer.', example: false })
  enabled?: boolean;

  @Field(Is.list(Is.oneOf(GUARDED_ACTIONS), { max: GUARDED_ACTIONS.length, unique: true }), {
    optional: true,
    description: 'What needs approval; all of these at first.',
  })
  actions?: GuardedAction[];

  @Field(LIMIT, { optional: true, description: 'In token units; 0 at first, so every mint.', example: '10000' })
  mintsAbove?: string;

  @Field(Is.list(Is.object(MintLimitDto), { max: 200 }), {
    optional: true,
    description: 'Tokens with their own amount.',
  })
  mintsAboveByToken?: MintLimitDto[];

  @Field(Is.integer(0, LONGEST_HOURS), {
    optional: true,
    description: "A token's unapproved mints add up over this span; 24 at first. With 0, each request counts alone.",
  })
  mintWindowHours?: number;

  @Field(Is.integer(1, LONGEST_HOURS), { optional: true, description: 'How long a proposal waits; 72 at first.' })
  expireAfterHours?: number;

  @Field(Is.boolean, { optional: true, description: 'Only signed-in users propose and approve, and no key does.' })
  signedInOnly?: boolean;
}

export class ChangedFourEyes extends FourEyesDto {
  @ApiProperty({ type: [Warning] }) warnings!: Warning[];
}

export class ProposalParams {
  @Field(Is.text(64), { description: 'The `proposal.id` in the answer to a write that has to wait.' }) id!: string;
}

export class ProposalsQuery extends PageQuery {
  @Field(Is.oneOf(PROPOSAL_STATUSES), { optional: true }) status?: ProposalStatus;
}

export class RemarkDto {
  @Field(Is.reason, { optional: true, description: 'Kept in the audit log.' }) reason?: string;
}

class ProposalNeed {
  @ApiProperty({ enum: [...GUARDED_ACTIONS, 'settings', 'control'] }) action!: string;
  @ApiProperty({ example: 'It forces a transfer.' }) message!: string;
}

class ProposalParty {
  @ApiProperty() id!: string;
  @ApiProperty() name!: string;
}

export class Proposal {
  @ApiProperty({ format: 'uuid' }) id!: string;
  @ApiProperty({ enum: PROPOSAL_STATUSES }) status!: ProposalStatus;
  @ApiProperty({ type: String, nullable: true }) token!: string | null;
  @ApiProperty({ type: [ProposalNeed], description: 'Why it needs approval.' }) needs!: ProposalNeed[];
  @ApiProperty({
    description: 'As it was sent: `method`, `url`, and `body` or `file`. `withheld` names secret fields.',
  })
  request!: object;
  @ApiProperty({ type: [Object], description: `What it would do, as the first ${EFFECTS_SHOWN} audit entries.` })
  effects!: object[];
  @ApiProperty() effectCount!: number;
  @ApiProperty() proposedBy!: ProposalParty;
  @ApiProperty() createdAt!: Date;
  @ApiProperty() expiresAt!: Date;
  @ApiProperty({ type: ProposalParty, nullable: true }) closedBy!: ProposalParty | null;
  @ApiProperty({ type: Date, nullable: true }) closedAt!: Date | null;
  @ApiProperty({ type: String, nullable: true, description: 'Given on closing it.' }) reason!: string | null;
  @ApiProperty({ type: String, nullable: true }) operationId!: string | null;
}

export class ApprovedProposal extends Proposal {
  @ApiPropertyOptional({ description: "The answer of the request's own route." }) result!: object;
}

/** The answer to any write that has to wait for a second person. */
export class AwaitingApproval {
  @ApiProperty({ enum: [AWAITING_APPROVAL] }) status!: string;
  @ApiProperty() proposal!: Proposal;
}
