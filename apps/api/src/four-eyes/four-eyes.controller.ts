import { Body, Controller, Get, Param, Patch, Post, Query, StreamableFile } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiExtraModels, ApiTags } from '@nestjs/swagger';
import type { Principal } from '@gatehouse/domain/access';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  type Approved,
  ApproveProposal,
  type ChangedRules,
  CloseProposal,
  type FourEyesRules,
  ProposalQueries,
  type ProposalView,
  SetFourEyesRules,
} from '@gatehouse/domain/four-eyes';
import { Caller, READERS, ReasonDto, Route, Tag, Who } from '../http';
import { Replays } from '../http/replays';
import {
  ApprovedProposal,
  AwaitingApproval,
  ChangedFourEyes,
  FourEyesDto,
  Proposal,
  ProposalParams,
  ProposalsQuery,
  RemarkDto,
} from './four-eyes.dto';

const CLOSED = '`proposal-closed`: it was approved, rejected or withdrawn, or has expired.';
const READ = { roles: READERS, limited: 'open', answer: Proposal } as const;
const DECIDE = {
  roles: ['compliance', 'issuance'],
  limited: 'open',
  answer: Proposal,
  errors: { 409: CLOSED },
} as const;

@ApiTags(Tag.fourEyes)
@ApiExtraModels(AwaitingApproval)
@Controller('v1')
export class FourEyesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly proposals: ProposalQueries,
    private readonly replays: Replays,
  ) {}

  @Get('four-eyes')
  @Route({ summary: 'See what needs a second person', roles: READERS, answer: FourEyesDto })
  rules(@Caller() actor: Actor): Promise<FourEyesRules> {
    return this.proposals.rules(actor.issuerId);
  }

  @Patch('four-eyes')
  @Route({
    summary: 'Switch four eyes on or off, or change its rules',
    mayWait: true,
    description:
      'First make a key for each of two people, then send `{"enabled": true}`. From then on a write that needs approval ' +
      'answers 202 with a `proposal`, and so does any change here that weakens the rules. A block or a pause never waits.',
    roles: ['admin'],
    answer: ChangedFourEyes,
    errors: { 409: '`no-second-person`: nobody could approve switching it off again.' },
  })
  setRules(@Caller() actor: Actor, @Who() principal: Principal, @Body() rules: FourEyesDto): Promise<ChangedRules> {
    return this.commands.execute(new SetFourEyesRules(actor, principal, rules));
  }

  @Get('proposals')
  @Route({ ...READ, summary: 'List the proposals, newest first', page: true })
  list(@Caller() actor: Actor, @Query() query: ProposalsQuery): Promise<Page<ProposalView>> {
    return this.proposals.list(actor, query);
  }

  @Get('proposals/:id')
  @Route({ ...READ, summary: 'Read a proposal' })
  get(@Caller() actor: Actor, @Param() { id }: ProposalParams): Promise<ProposalView> {
    return this.proposals.get(actor, id);
  }

  @Get('proposals/:id/file')
  @Route({ ...READ, summary: 'Download the file of a proposed import', produces: ['application/octet-stream'] })
  async file(@Caller() actor: Actor, @Param() { id }: ProposalParams): Promise<StreamableFile> {
    return new StreamableFile(await this.proposals.file(actor, id), { disposition: 'attachment' });
  }

  @Post('proposals/:id/approve')
  @Route({
    ...DECIDE,
    summary: 'Approve a proposal, which carries it out',
    description:
      "Takes `compliance`, or the role that the request itself takes. If the request's own route now refuses it, that is the answer, and the proposal stays pending.",
    answer: ApprovedProposal,
    chain: true,
    errors: {
      403: '`not-a-second-person`: the proposer may be behind this key too. Or `forbidden`, `sign-in-required`.',
      409: `${CLOSED}\n\n\`proposal-outdated\`: it would now do something else.\n\n\`proposer-gone\`: the proposer's key has ended.`,
    },
  })
  approve(
    @Caller() actor: Actor,
    @Who() approver: Principal,
    @Param() { id }: ProposalParams,
    @Body() { reason }: RemarkDto,
  ): Promise<Approved> {
    return this.commands.execute(
      new ApproveProposal(actor, approver, { id, reason }, (replay) => this.replays.run(replay)),
    );
  }

  @Post('proposals/:id/reject')
  @Route({ ...DECIDE, summary: 'Reject a proposal' })
  reject(
    @Caller() actor: Actor,
    @Who() closer: Principal,
    @Param() { id }: ProposalParams,
    @Body() { reason }: ReasonDto,
  ): Promise<ProposalView> {
    return this.commands.execute(new CloseProposal(actor, closer, id, { status: 'rejected', reason }));
  }

  @Post('proposals/:id/withdraw')
  @Route({ ...DECIDE, summary: 'Withdraw your own proposal' })
  withdraw(
    @Caller() actor: Actor,
    @Who() closer: Principal,
    @Param() { id }: ProposalParams,
    @Body() { reason }: RemarkDto,
  ): Promise<ProposalView> {
    return this.commands.execute(new CloseProposal(actor, closer, id, { status: 'withdrawn', reason }));
  }
}
