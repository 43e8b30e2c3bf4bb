import { Body, Controller, Get, Param, Patch, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import { mayCall, type Principal } from '@gatehouse/domain/access';
import type { Actor, Page } from '@gatehouse/domain/common';
import { InvestorQueries, type InvestorView, WriteInvestor, type WrittenInvestor } from '@gatehouse/domain/investors';
import { Caller, READERS, Route, Tag, Who } from '../http';
import {
  Investor,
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
  afterWait: (self: InvestorsController, actor: Actor, { ref }: InvestorView) => self.get(actor, { ref }),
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
  ) {}

  @Get()
  @Route({ summary: 'List the investors', roles: READERS, answer: Investor, page: true })
  list(@Caller() actor: Actor, @Query() query: InvestorsQuery): Promise<Page<InvestorView>> {
    return this.investors.list(actor.issuerId, query);
  }

  @Put(':ref')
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
  @Route({ summary: 'Read an investor', roles: [...READERS, 'kyc-provider'], answer: Investor })
  get(@Caller() actor: Actor, @Param() { ref }: KnownInvestorParams): Promise<InvestorView> {
    return this.investors.get(actor.issuerId, ref);
  }

  @Patch(':ref')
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
