import { Body, Controller, Delete, Get, Param, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import {
  type AcceptedApproval as Answer,
  ApprovalQueries,
  type ApprovalView,
  RemoveApproval,
  SetApproval,
} from '@gatehouse/domain/approvals';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, PageQuery, READERS, Route, Tag, TokenParams } from '../http';
import { OptionalReasonDto } from '../tokens/tokens.dto';
import { AcceptedApproval, Approval, ApprovalDto, ApprovalParams, WalletPair } from './approvals.dto';

@ApiTags(Tag.approvals)
@Controller('v1/tokens/:symbol/approvals')
export class ApprovalsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly approvals: ApprovalQueries,
  ) {}

  @Put(':from/:to')
  @Route({
    summary: 'Approve transfers from one wallet to another',
    description:
      'It replaces what was left of their last approval, and counts while the policy has a `manual-approval` rule.',
    roles: ['compliance'],
    answer: AcceptedApproval,
    chain: true,
  })
  set(
    @Caller() actor: Actor,
    @Param() { symbol, ...pair }: ApprovalParams,
    @Body() terms: ApprovalDto,
  ): Promise<Answer> {
    return this.commands.execute(new SetApproval(actor, symbol, { ...pair, ...terms }));
  }

  @Get()
  @Route({
    summary: 'List the approvals',
    description: 'Those with an allowance left, expired or not, by sender and receiver.',
    roles: READERS,
    answer: Approval,
    page: true,
  })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: PageQuery,
  ): Promise<Page<ApprovalView>> {
    return this.approvals.list(actor.issuerId, symbol, query);
  }

  @Get(':from/:to')
  @Route({ summary: 'Get an approval', roles: READERS, answer: Approval })
  get(@Caller() actor: Actor, @Param() { symbol, ...pair }: ApprovalParams): Promise<ApprovalView> {
    return this.approvals.get(actor.issuerId, symbol, pair);
  }

  @Delete(':from/:to')
  @Route({ summary: 'Remove an approval', roles: ['compliance'], answer: WalletPair, chain: true })
  remove(
    @Caller() actor: Actor,
    @Param() { symbol, ...pair }: ApprovalParams,
    @Query() { reason }: OptionalReasonDto,
  ): Promise<Accepted<WalletPair>> {
    return this.commands.execute(new RemoveApproval(actor, symbol, { ...pair, reason }));
  }
}
