import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  type CreatedSbt,
  CreateSbt,
  MAX_SBTS_PER_NETWORK,
  RetireSbt,
  type SbtHolderView,
  SbtQueries,
  type SbtView,
} from '@gatehouse/domain/sbts';
import { Caller, PageQuery, READERS, ReasonDto, Route, Tag } from '../http';
import { CreatedSbtAnswer, CreateSbtDto, Sbt, SbtHolder, SbtParams } from './sbts.dto';

const readAgain = (self: SbtsController, actor: Actor, { symbol }: SbtView): Promise<SbtView> =>
  self.get(actor, { sbt: symbol });

@ApiTags(Tag.sbts)
@Controller('v1/sbts')
export class SbtsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly sbts: SbtQueries,
  ) {}

  @Post()
  @Route({
    summary: 'Deploy a verification SBT',
    description:
      'The worker issues it to every wallet of every investor who meets its conditions, and from then on renews and ' +
      'revokes it as their facts change. Its conditions never change.',
    roles: ['compliance'],
    status: 201,
    answer: CreatedSbtAnswer,
    chain: true,
    afterWait: readAgain,
    errors: {
      409: `\`sbt-exists\`: the symbol is taken. \`too-many-sbts\`: you have ${MAX_SBTS_PER_NETWORK} on this network.`,
    },
  })
  create(@Caller() actor: Actor, @Body() sbt: CreateSbtDto): Promise<CreatedSbt> {
    return this.commands.execute(new CreateSbt(actor, sbt));
  }

  @Get()
  @Route({ summary: 'List the SBTs', description: 'By symbol.', roles: READERS, answer: Sbt, page: true })
  list(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<SbtView>> {
    return this.sbts.list(actor.issuerId, query);
  }

  @Get(':sbt')
  @Route({ summary: 'Get an SBT', roles: READERS, answer: Sbt })
  get(@Caller() actor: Actor, @Param() { sbt }: SbtParams): Promise<SbtView> {
    return this.sbts.get(actor.issuerId, sbt);
  }

  @Get(':sbt/holders')
  @Route({
    summary: 'List the wallets that hold an SBT',
    description: 'By address, from the indexed ledger.',
    roles: READERS,
    answer: SbtHolder,
    page: true,
  })
  holders(
    @Caller() actor: Actor,
    @Param() { sbt }: SbtParams,
    @Query() query: PageQuery,
  ): Promise<Page<SbtHolderView>> {
    return this.sbts.holders(actor.issuerId, sbt, query);
  }

  @Post(':sbt/retire')
  @Route({
    summary: 'Retire an SBT',
    description:
      "Every verification ends at once and for good, also in policies and other people's contracts that ask for it.",
    roles: ['compliance'],
    answer: Sbt,
    chain: true,
    afterWait: readAgain,
  })
  retire(
    @Caller() actor: Actor,
    @Param() { sbt }: SbtParams,
    @Body() { reason }: ReasonDto,
  ): Promise<Accepted<SbtView>> {
    return this.commands.execute(new RetireSbt(actor, sbt, reason));
  }
}
