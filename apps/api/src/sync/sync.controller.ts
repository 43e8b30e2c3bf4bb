import { Body, Controller, Get, Param, Patch, Post } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { MirrorQueries, type MirrorView } from '@gatehouse/domain/checkers';
import type { Actor } from '@gatehouse/domain/common';
import { DecideDrift, SetDriftMode, SyncQueries, type SyncView } from '@gatehouse/domain/sync';
import { Caller, READERS, Route, Tag, TokenParams } from '../http';
import { Decided, DriftDecisionDto, DriftModeDto, Sync } from './sync.dto';

@ApiTags(Tag.operations)
@Controller('v1/tokens/:symbol/sync')
export class SyncController {
  constructor(
    private readonly commands: CommandBus,
    private readonly sync: SyncQueries,
    private readonly mirrors: MirrorQueries,
  ) {}

  @Get()
  @Route({
    summary: 'See whether the chain has caught up, or has drifted',
    roles: ['checker', ...READERS],
    answer: Sync,
  })
  async get(@Caller() actor: Actor, @Param() { symbol }: TokenParams): Promise<SyncView & { mirrors: MirrorView[] }> {
    const sync = await this.sync.of(actor.issuerId, symbol, actor.token !== undefined);
    const mirrors = await this.mirrors.inUse(actor.issuerId, symbol);
    return { ...sync, inSync: sync.inSync && mirrors.every(({ inSync }) => inSync), mirrors };
  }

  @Patch()
  @Route({
    summary: 'Choose between repairing drift and only reporting it',
    description: "An issuer's tokens share their investors and roles, which are repaired while any of them is set to.",
    roles: ['compliance'],
    limited: 'closed',
    answer: DriftModeDto,
  })
  setMode(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() body: DriftModeDto): Promise<DriftModeDto> {
    return this.commands.execute(new SetDriftMode(actor, symbol, body.onDrift));
  }

  @Post('decisions')
  @Route({
    summary: 'Decide about drift',
    mayWait: true,
    description:
      '`repair` puts the chain right where the worker only reported. It never lifts a pause, block or freeze: their own ' +
      'routes keep or lift those. `accept` keeps a freeze, lockup, approval, role or manager that was set by hand.',
    roles: ['admin'],
    answer: Decided,
    chain: true,
    errors: { 409: '`drift-not-decidable`: this drift is decided through another route.' },
  })
  decide(@Caller() actor: Actor, @Param() { symbol }: TokenParams, @Body() body: DriftDecisionDto): Promise<Decided> {
    return this.commands.execute(new DecideDrift(actor, symbol, body));
  }
}
