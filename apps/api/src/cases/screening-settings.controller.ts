import { Body, Controller, Get, Patch } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor } from '@gatehouse/domain/common';
import {
  type ScreeningSettings,
  ScreeningSettingsQueries,
  SetScreeningSettings,
} from '@gatehouse/domain/screening-settings';
import { Caller, READERS, Route, Tag } from '../http';
import { ScreeningSettingsDto } from './screening-settings.dto';

@ApiTags(Tag.applications)
@Controller('v1/screening/settings')
export class ScreeningSettingsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly settings: ScreeningSettingsQueries,
  ) {}

  @Get()
  @Route({ summary: 'Read the settings of screening and admission', roles: READERS, answer: ScreeningSettingsDto })
  get(@Caller() actor: Actor): Promise<ScreeningSettings> {
    return this.settings.of(actor.issuerId);
  }

  @Patch()
  @Route({
    summary: 'Change the settings of screening and admission',
    description: 'Under four eyes, a change that weakens one waits for a second person.',
    roles: ['admin'],
    mayWait: true,
    answer: ScreeningSettingsDto,
  })
  set(@Caller() actor: Actor, @Body() given: ScreeningSettingsDto): Promise<ScreeningSettings> {
    return this.commands.execute(new SetScreeningSettings(actor, given));
  }
}
