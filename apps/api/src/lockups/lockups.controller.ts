import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  type AcceptedLockup as Answer,
  ChangeLockup,
  CreateLockup,
  LockupQueries,
  type LockupView,
  MAX_LIVE_LOCKUPS,
  RemoveLockup,
} from '@gatehouse/domain/lockups';
import { HolderParams } from '../holders/holders.dto';
import { Caller, PageQuery, READERS, Route, Tag } from '../http';
import { OptionalReasonDto } from '../tokens/tokens.dto';
import { AcceptedLockup, Lockup, LockupDto, LockupId, LockupParams } from './lockups.dto';

const SETTING = {
  roles: ['compliance'],
  answer: AcceptedLockup,
  chain: true,
  errors: { 409: `\`too-many-lockups\`: the investor has ${MAX_LIVE_LOCKUPS} that still lock something.` },
} as const;

@ApiTags(Tag.holders)
@Controller('v1/tokens/:symbol/holders/:ref/lockups')
export class LockupsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly lockups: LockupQueries,
  ) {}

  @Post()
  @Route({
    ...SETTING,
    summary: 'Add a lockup',
    description:
      "It covers all the investor's wallets, and binds while the policy has a `lockup` rule. Lockups add up.",
    status: 201,
  })
  create(@Caller() actor: Actor, @Param() holder: HolderParams, @Body() lockup: LockupDto): Promise<Answer> {
    return this.commands.execute(new CreateLockup(actor, holder, lockup));
  }

  @Get()
  @Route({
    summary: "List an investor's lockups",
    description: 'Oldest first.',
    roles: READERS,
    answer: Lockup,
    page: true,
  })
  list(@Caller() actor: Actor, @Param() holder: HolderParams, @Query() query: PageQuery): Promise<Page<LockupView>> {
    return this.lockups.list(actor.issuerId, holder, query);
  }

  @Put(':id')
  @Route({ ...SETTING, summary: "Replace a lockup's schedule", description: 'What was struck off it stays struck.' })
  change(@Caller() actor: Actor, @Param() lockup: LockupParams, @Body() schedule: LockupDto): Promise<Answer> {
    return this.commands.execute(new ChangeLockup(actor, lockup, schedule));
  }

  @Delete(':id')
  @Route({ summary: 'Remove a lockup', roles: ['compliance'], answer: LockupId, chain: true })
  remove(
    @Caller() actor: Actor,
    @Param() lockup: LockupParams,
    @Query() { reason }: OptionalReasonDto,
  ): Promise<Accepted<LockupId>> {
    return this.commands.execute(new RemoveLockup(actor, lockup, reason));
  }
}
