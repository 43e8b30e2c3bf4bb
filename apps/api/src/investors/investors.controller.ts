import { Body, Controller, Get, Param, Patch, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { mayCall, type Principal } from '@gatehouse/domain/access';
import type { Actor, Page } from '@gatehouse/domain/common';
import { HistoryQueries, isPast } from '@gatehouse/domain/history';
import {
  InvestorQueries,
  type InvestorView,
  readInvestorTag,
  WriteInvestor,
  type WrittenInvestor,
} from '@gatehouse/domain/investors';
import { NetworkMomentQuery } from '../history/history.dto';
import { Caller, ChecksTag, GivesTag, READERS, Route, Tag, Who } from '../http';
import {
  Investor,
  InvestorAsOf,
  InvestorParams,
  InvestorsQuery,
  InvestorWithWarnings,
  KnownInvestorParams,
  PatchInvestorDto,
  PutInvestorDto,
} from './investors.dto';
import { HOLDS_TOKENS, LINK_ERRORS, TOO_MANY_WALLETS } from './wallet-errors';

const WRITE = {
  roles: ['compliance', 'kyc-provider'],
  answer: InvestorWithWarnings,
  chain: true,
  afterWait: (self: InvestorsController, actor: Actor, { ref }: InvestorView) => self.get(actor, { ref }, {}),
  errors: { 409: [LINK_ERRORS, HOLDS_TOKENS, TOO_MANY_WALLETS].join('\n\n') },
} as const;

function editsFactsOnly({ roles }: Principal): boolean {
  return !mayCall(roles, ['compliance']);
}

@ApiTags(Tag.investors)
@Controller('v1/investors')
export class InvestorsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly investors: InvestorQueries,
    private readonly history: HistoryQueries,
  ) {}

  @Get()
  @Route({ summary: 'List the investors', roles: READERS, answer: Investor, page: true })
  list(@Caller() actor: Actor, @Query() query: InvestorsQuery): Promise<Page<InvestorView>> {
    return this.investors.list(actor.issuerId, query);
  }

  @Put(':ref')
  @ChecksTag(readInvestorTag)
  @Route({
    ...WRITE,
    summary: 'Add an investor, or replace its facts',
    description:
      'A fact that is left out is reset. Blocks, allowlists and claims stay as they are. A `kyc-provider` cannot change the wallets of an investor who exists.',
  })
  put(
    @Caller() actor: Actor,
    @Param() { ref }: InvestorParams,
    @Body() body: PutInvestorDto,
    @Who() principal: Principal,
  ): Promise<WrittenInvestor> {
    return this.commands.execute(new WriteInvestor(actor, 'replace', ref, body, editsFactsOnly(principal)));
  }

  @Get(':ref')
  @GivesTag(readInvestorTag)
  @Route({
    summary: 'Read an investor, now or in the past',
    description: "With `at` or `block`, all is as it was then but the name, which is today's.",
    roles: [...READERS, 'kyc-provider'],
    answer: InvestorAsOf,
  })
  get(
    @Caller() actor: Actor,
    @Param() { ref }: KnownInvestorParams,
    @Query() query: NetworkMomentQuery,
  ): Promise<InvestorView> {
    return isPast(query) ? this.history.investor(actor.issuerId, ref, query) : this.investors.get(actor.issuerId, ref);
  }

  @Patch(':ref')
  @ChecksTag(readInvestorTag)
  @Route({
    ...WRITE,
    summary: "Change some of an investor's facts",
    description: 'A fact that is left out stays as it is, and `null` clears one.',
    examples: { renew: { summary: 'Renew KYC', value: { kycExpiresAt: '2041-01-01' } } },
  })
  patch(
    @Caller() actor: Actor,
    @Param() { ref }: KnownInvestorParams,
    @Body() body: PatchInvestorDto,
    @Who() principal: Principal,
  ): Promise<WrittenInvestor> {
    return this.commands.execute(new WriteInvestor(actor, 'amend', ref, body, editsFactsOnly(principal)));
  }
}
