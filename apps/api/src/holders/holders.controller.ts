import { Body, Controller, Get, Param, Patch, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import { HistoryQueries, isPast } from '@gatehouse/domain/history';
import {
  type AcceptedTerms,
  type HolderDetailView,
  HolderQueries,
  type HolderView,
  SetHolderTerms,
} from '@gatehouse/domain/holders';
import { MomentPageQuery } from '../history/history.dto';
import { Caller, READERS, Route, Tag, TokenParams } from '../http';
import { ChangedHolder, Holder, HolderDetail, HolderParams, HolderTermsDto } from './holders.dto';

const SETTING = { roles: ['compliance'], answer: ChangedHolder, chain: true } as const;

@ApiTags(Tag.holders)
@Controller('v1/tokens/:symbol/holders')
export class HoldersController {
  constructor(
    private readonly commands: CommandBus,
    private readonly holders: HolderQueries,
    private readonly history: HistoryQueries,
  ) {}

  @Get()
  @Route({
    summary: 'List the holders',
    description:
      'From the indexed ledger: investors with a balance, by ref, and then wallets of nobody that have one. ' +
      'With `at` or `block` it is the register as it was then, and the answer has `asOf: {at, block}`.',
    roles: READERS,
    answer: Holder,
    page: true,
  })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: MomentPageQuery,
  ): Promise<Page<HolderView>> {
    if (isPast(query)) return this.history.holders(actor.issuerId, symbol, query);
    return this.holders.list(actor.issuerId, symbol, query);
  }

  @Get(':ref')
  @Route({ summary: "Get an investor's position and terms", roles: READERS, answer: HolderDetail })
  get(@Caller() actor: Actor, @Param() holder: HolderParams): Promise<HolderDetailView> {
    return this.holders.get(actor.issuerId, holder);
  }

  @Put(':ref')
  @Route({
    ...SETTING,
    summary: "Set an investor's terms: its dates, and whether it may buy",
    description: 'What you leave out is cleared. The dates bind while the policy has a `holder-dates` rule.',
  })
  set(@Caller() actor: Actor, @Param() holder: HolderParams, @Body() terms: HolderTermsDto): Promise<AcceptedTerms> {
    return this.commands.execute(new SetHolderTerms(actor, holder, terms, 'reset'));
  }

  @Patch(':ref')
  @Route({ ...SETTING, summary: "Change some of an investor's terms", description: 'What you leave out stays.' })
  change(@Caller() actor: Actor, @Param() holder: HolderParams, @Body() terms: HolderTermsDto): Promise<AcceptedTerms> {
    return this.commands.execute(new SetHolderTerms(actor, holder, terms, 'kept'));
  }
}
