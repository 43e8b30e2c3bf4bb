import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { PLATFORM } from '@gatehouse/domain/access';
import type { ListKeeper } from '@gatehouse/domain/lists';
import { NameScreener, type NameScreening } from '@gatehouse/domain/name-screening';
import { Caller, READERS, Route, Tag } from '../http';
import { NameQuestionDto, ScreenedName } from './names.dto';

@ApiTags(Tag.screening)
@Controller('v1/screening/names')
export class NamesController {
  constructor(private readonly screener: NameScreener) {}

  @Post()
  @Route({
    summary: 'Screen a name',
    description:
      "Against your lists, the platform's, and your name vendors. `clear` needs an answer from all of them: with no list, a stale one, a fault or nothing to compare, the outcome is `unknown`. It stores nothing, and opens no case.",
    roles: [...READERS, 'checker', PLATFORM],
    answer: ScreenedName,
  })
  screen(@Caller() { issuerId }: ListKeeper, @Body() question: NameQuestionDto): Promise<NameScreening> {
    return this.screener.screen(issuerId, question);
  }
}
