import { Body, Controller, Get, Param, Post, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import {
  AddClaim,
  type AddedClaim,
  ClaimQueries,
  type ClaimView,
  type LabelView,
  PutClaimLabel,
  RevokeClaim,
} from '@gatehouse/domain/claims';
import type { Actor, Page } from '@gatehouse/domain/common';
import { Caller, DescriptionDto, PageQuery, READERS, ReasonDto, Route, Tag } from '../http';
import { KnownInvestorParams } from '../investors/investors.dto';
import {
  AttesterParams,
  Claim,
  ClaimDto,
  ClaimLabel,
  ClaimParams,
  ClaimsQuery,
  ClaimWithWarnings,
  TopicParams,
} from './claims.dto';

@ApiTags(Tag.claims)
@Controller('v1')
export class ClaimsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly claims: ClaimQueries,
  ) {}

  @Put('attesters/:name')
  @Route({
    summary: 'Create an attester, or describe it',
    description: 'Each policy says which attesters it trusts.',
    roles: ['compliance'],
    answer: ClaimLabel,
  })
  putAttester(
    @Caller() actor: Actor,
    @Param() { name }: AttesterParams,
    @Body() body: DescriptionDto,
  ): Promise<LabelView> {
    return this.commands.execute(new PutClaimLabel(actor, 'attester', { name, description: body.description ?? null }));
  }

  @Get('attesters')
  @Route({ summary: 'List the attesters', roles: READERS, answer: ClaimLabel, page: true })
  attesters(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<LabelView>> {
    return this.claims.listLabels(actor.issuerId, 'attester', query);
  }

  @Put('claim-topics/:name')
  @Route({ summary: 'Create a topic, or describe it', roles: ['compliance'], answer: ClaimLabel })
  putTopic(@Caller() actor: Actor, @Param() { name }: TopicParams, @Body() body: DescriptionDto): Promise<LabelView> {
    return this.commands.execute(new PutClaimLabel(actor, 'topic', { name, description: body.description ?? null }));
  }

  @Get('claim-topics')
  @Route({ summary: 'List the topics', roles: READERS, answer: ClaimLabel, page: true })
  topics(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<LabelView>> {
    return this.claims.listLabels(actor.issuerId, 'topic', query);
  }

  @Post('investors/:ref/claims')
  @Route({
    summary: 'Record a claim, or renew it',
    description: 'An investor has one claim for each topic, attester and token: sending it again sets its expiry.',
    roles: ['compliance'],
    status: 201,
    answer: ClaimWithWarnings,
    chain: true,
  })
  add(@Caller() actor: Actor, @Param() { ref }: KnownInvestorParams, @Body() claim: ClaimDto): Promise<AddedClaim> {
    return this.commands.execute(new AddClaim(actor, { ref, token: null, expiresAt: null, ...claim }));
  }

  @Get('investors/:ref/claims')
  @Route({ summary: "List an investor's claims", roles: READERS, answer: Claim, page: true })
  ofInvestor(
    @Caller() actor: Actor,
    @Param() { ref }: KnownInvestorParams,
    @Query() query: ClaimsQuery,
  ): Promise<Page<ClaimView>> {
    return this.claims.list(actor.issuerId, { ...query, ref });
  }

  @Post('investors/:ref/claims/:id/revoke')
  @Route({ summary: 'Revoke a claim', roles: ['compliance'], answer: Claim, chain: true })
  revoke(@Caller() actor: Actor, @Param() claim: ClaimParams, @Body() { reason }: ReasonDto): Promise<ClaimView> {
    return this.commands.execute(new RevokeClaim(actor, claim, reason));
  }

  @Get('claims')
  @Route({ summary: 'List all claims', roles: READERS, answer: Claim, page: true })
  list(@Caller() actor: Actor, @Query() query: ClaimsQuery): Promise<Page<ClaimView>> {
    return this.claims.list(actor.issuerId, query);
  }
}
