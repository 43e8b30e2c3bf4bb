import { Controller, Param, Post } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { DraftFromChecker, type ReadDraft } from '@gatehouse/domain/checkers';
import type { Actor } from '@gatehouse/domain/common';
import { Caller, Route, Tag, TokenParams } from '../http';
import { DraftOfChecker } from './mirrors.dto';

@ApiTags(Tag.policies)
@Controller('v1/tokens/:symbol/policies')
export class CheckerDraftsController {
  constructor(private readonly commands: CommandBus) {}

  @Post('from-checker')
  @Route({
    summary: "Read an attached checker's options in as a draft",
    description:
      'Each of its SBTs becomes an `sbt` condition. Nothing changes on chain until you activate the version.',
    roles: ['compliance'],
    status: 201,
    answer: DraftOfChecker,
    errors: {
      409: '`not-a-checker`: the token is no attached checker. `options-are-ours`: it holds one of your policies.',
      422: '`options-not-expressible`: it has no option with an SBT, or more than a policy takes.',
    },
  })
  read(@Caller() actor: Actor, @Param() { symbol }: TokenParams): Promise<ReadDraft> {
    return this.commands.execute(new DraftFromChecker(actor, symbol));
  }
}
