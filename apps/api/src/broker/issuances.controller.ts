import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { BrokerQueries, HandleIssuance, IssuanceSteps, type IssuanceView } from '@gatehouse/domain/broker';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import { CANNOT_JUDGE } from '../checks/checks.dto';
import { Caller, READERS, ReasonDto, Route, Tag } from '../http';
import { REFUSED, WRONG_STATUS } from '../orders/followed.dto';
import { Issuance, IssuanceParams, IssuanceQuery } from './broker.dto';

@ApiTags(Tag.broker)
@Controller('v1/broker/issuances')
export class IssuancesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: BrokerQueries,
    private readonly steps: IssuanceSteps,
  ) {}

  @Get()
  @Route({
    summary: "List the broker's requests to mint",
    description: 'Newest first, refused ones too.',
    roles: READERS,
    answer: Issuance,
    page: true,
  })
  list(@Caller() actor: Actor, @Query() query: IssuanceQuery): Promise<Page<IssuanceView>> {
    return this.queries.issuances(actor.issuerId, query);
  }

  @Get(':id')
  @Route({ summary: 'Read an issuance', roles: READERS, answer: Issuance })
  get(@Caller() actor: Actor, @Param() { id }: IssuanceParams): Promise<IssuanceView> {
    return this.queries.issuance(actor.issuerId, id);
  }

  @Post(':id/resume')
  @Route({
    summary: 'Resume an issuance',
    description:
      'One that is held is minted, under the policy. If its tokens are minted already, the broker is told now.',
    roles: ['issuance'],
    answer: Issuance,
    chain: true,
    mayWait: true,
    afterWait: (self: IssuancesController, actor: Actor, { id }: IssuanceView) => self.afterMint(actor, id),
    errors: { 409: WRONG_STATUS, 422: REFUSED, 503: CANNOT_JUDGE },
  })
  resume(
    @Caller() actor: Actor,
    @Param() { id }: IssuanceParams,
    @Body() { reason }: ReasonDto,
  ): Promise<Accepted<IssuanceView>> {
    return this.commands.execute(new HandleIssuance(actor, id, { action: 'resume', reason }));
  }

  @Post(':id/close')
  @Route({
    summary: 'Close an issuance',
    description: 'Nothing more is minted or sent for it. Settle any shares with the broker yourself.',
    roles: ['issuance'],
    answer: Issuance,
    errors: { 409: WRONG_STATUS },
  })
  close(@Caller() actor: Actor, @Param() { id }: IssuanceParams, @Body() { reason }: ReasonDto): Promise<IssuanceView> {
    return this.commands.execute(new HandleIssuance(actor, id, { action: 'close', reason }));
  }

  async afterMint({ issuerId }: Actor, id: string): Promise<IssuanceView> {
    await this.steps.follow(issuerId, id);
    return this.queries.issuance(issuerId, id);
  }
}
