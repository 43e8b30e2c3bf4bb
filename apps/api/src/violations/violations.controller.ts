import { Controller, Get, Param, Query } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import { ExpiryQueries, type ExpiryView } from '@gatehouse/domain/expiries';
import { type ViolationPage, ViolationQueries } from '@gatehouse/domain/violations';
import { Caller, READERS, Route, Tag, TokenParams } from '../http';
import { ExpiriesQuery, Expiry, ViolationList, ViolationsQuery } from './violations.dto';

@ApiTags(Tag.violations)
@Controller('v1')
export class ViolationsController {
  constructor(
    private readonly violations: ViolationQueries,
    private readonly expiries: ExpiryQueries,
  ) {}

  @Get('tokens/:symbol/violations')
  @Route({
    summary: 'List the holders who are not eligible, blocked or over a cap',
    description:
      'Groups that are past a cap come first. It goes by the facts and the policy as accepted, and the indexed balances. ' +
      'A token that is only watched also lists the transfers that its policy would have refused.',
    roles: READERS,
    answer: ViolationList,
  })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: ViolationsQuery,
  ): Promise<ViolationPage> {
    return this.violations.list(actor.issuerId, symbol, query);
  }

  @Get('expiries')
  @Route({
    summary: 'List the KYC and the claims that expire soon',
    description: 'Soonest first.',
    roles: READERS,
    answer: Expiry,
    page: true,
  })
  expiring(@Caller() actor: Actor, @Query() query: ExpiriesQuery): Promise<Page<ExpiryView>> {
    return this.expiries.list(actor.issuerId, query);
  }
}
