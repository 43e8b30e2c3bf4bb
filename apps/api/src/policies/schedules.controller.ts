import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import { CancelSchedule, PolicyQueries, readPolicyTag, type ScheduleView } from '@gatehouse/domain/policies';
import { Caller, ChecksTag, GivesTag, READERS, Route, Tag, TokenParams } from '../http';
import { OptionalReasonDto } from '../tokens/tokens.dto';
import { PolicySchedule, ScheduleParams, SchedulesQuery } from './policies.dto';

@ApiTags(Tag.policies)
@Controller('v1/tokens/:symbol/policies/schedules')
export class SchedulesController {
  constructor(
    private readonly commands: CommandBus,
    private readonly policies: PolicyQueries,
  ) {}

  @Get()
  @GivesTag(readPolicyTag)
  @Route({
    summary: 'List the activations at a set time',
    description: 'In the order that they were made.',
    roles: READERS,
    answer: PolicySchedule,
    page: true,
  })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: SchedulesQuery,
  ): Promise<Page<ScheduleView>> {
    return this.policies.schedules(actor.issuerId, symbol, query);
  }

  @Post(':id/cancel')
  @ChecksTag(readPolicyTag)
  @Route({
    summary: 'Cancel an activation at a set time',
    roles: ['compliance'],
    answer: PolicySchedule,
    errors: { 409: '`schedule-ended`: it has been carried out, or has failed.' },
  })
  cancel(
    @Caller() actor: Actor,
    @Param() { symbol, id }: ScheduleParams,
    @Body() { reason }: OptionalReasonDto,
  ): Promise<ScheduleView> {
    return this.commands.execute(new CancelSchedule(actor, symbol, id, reason));
  }
}
