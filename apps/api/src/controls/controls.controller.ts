import { Body, Controller, Get, Param, Post, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import { FreezeQueries, type FreezeView, type PauseView, SetFreeze, SetPaused } from '@gatehouse/domain/controls';
import { Caller, PageQuery, READERS, ReasonDto, Route, Tag, TokenParams } from '../http';
import { Freeze, FreezeDto, FreezeParams, Pause } from './controls.dto';

@ApiTags(Tag.controls)
@Controller('v1/tokens/:symbol')
export class ControlsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly freezes: FreezeQueries,
  ) {}

  @Post('pause')
  @Route({
    summary: 'Pause the token',
    description: 'Stops transfers and mints. Burns, forced transfers and recoveries go on.',
    roles: ['compliance'],
    answer: Pause,
    chain: true,
  })
  pause(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() { reason }: ReasonDto,
  ): Promise<Accepted<PauseView>> {
    return this.commands.execute(new SetPaused(actor, symbol, true, reason));
  }

  @Post('unpause')
  @Route({
    summary: 'Unpause the token',
    mayWait: true,
    description: 'It also lifts a pause that was made directly on chain.',
    roles: ['compliance'],
    answer: Pause,
    chain: true,
  })
  unpause(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() { reason }: ReasonDto,
  ): Promise<Accepted<PauseView>> {
    return this.commands.execute(new SetPaused(actor, symbol, false, reason));
  }

  @Put('freezes/:wallet')
  @Route({
    summary: "Freeze part of a wallet's balance",
    description: 'The wallet can send only what it holds beyond this amount.',
    roles: ['compliance'],
    answer: Freeze,
    chain: true,
  })
  freeze(
    @Caller() actor: Actor,
    @Param() { symbol, wallet }: FreezeParams,
    @Body() freeze: FreezeDto,
  ): Promise<Accepted<FreezeView>> {
    return this.commands.execute(new SetFreeze(actor, symbol, { ...freeze, wallet }));
  }

  @Get('freezes')
  @Route({ summary: 'List the wallets with a frozen amount', roles: READERS, answer: Freeze, page: true })
  list(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Query() query: PageQuery): Promise<Page<FreezeView>> {
    return this.freezes.list(actor.issuerId, symbol, query);
  }

  @Get('freezes/:wallet')
  @Route({ summary: "Get a wallet's frozen amount", roles: READERS, answer: Freeze })
  get(@Caller() actor: Actor, @Param() { symbol, wallet }: FreezeParams): Promise<FreezeView> {
    return this.freezes.get(actor.issuerId, symbol, wallet);
  }
}
