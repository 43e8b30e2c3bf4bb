import { Body, Controller, Get, Param, Post, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import * as domain from '@gatehouse/domain/offerings';
import { Caller, PageQuery, READERS, ReasonDto, Route, Tag, TokenParams } from '../http';
import { CANNOT_JUDGE } from '../checks/checks.dto';
import {
  AcceptedWithdrawal,
  CreatedOffering,
  Offering,
  OFFERING_EXAMPLES,
  OfferingDto,
  OfferingParams,
  OfferingPurchase,
  OfferingRedemption,
  OfferingWithBalance,
  TradesQuery,
  TreasuryDto,
  TreasuryMovement,
  WithdrawalDto,
} from './offerings.dto';
import {
  DepositQuote,
  DepositQuoteDto,
  PurchaseQuote,
  PurchaseQuoteDto,
  RedemptionQuote,
  RedemptionQuoteDto,
} from './quotes.dto';

type Trades = Promise<Page<domain.ListedTrade>>;
type Changed = Promise<Accepted<domain.OfferingView>>;

const NOT_DEPLOYED = '`offering-not-deployed`: its contract is not on the chain.';
const FEED_ONLY = `${NOT_DEPLOYED} \`offering-does-not-redeem\`: it is not a feed offering.`;
const CLOSED = '`offering-closed`: it is closed for good.';
const ASKERS = ['checker', ...READERS] as const;

const CHANGING = {
  answer: Offering,
  chain: true,
  afterWait: (self: OfferingsController, _actor: Actor, { id }: domain.OfferingView) => self.offerings.view(id),
};

const FROM_LOGS = {
  description: "From the contract's logs, oldest first. What a reorg takes away leaves the list.",
  roles: READERS,
  page: true,
  errors: { 503: '`ledger-rebuilding`: the logs are being read again.' },
};

@ApiTags(Tag.offerings)
@Controller('v1/tokens/:symbol/offerings')
export class OfferingsController {
  constructor(
    private readonly commands: CommandBus,
    readonly offerings: domain.OfferingQueries,
    private readonly quotes: domain.QuoteQueries,
  ) {}

  @Post()
  @Route({
    ...CHANGING,
    summary: 'Create an offering',
    description:
      "The worker deploys its contract, and the registry's owner lets that mint this token. Its terms never change.",
    roles: ['issuance'],
    status: 201,
    mayWait: true,
    answer: CreatedOffering,
    examples: OFFERING_EXAMPLES,
    errors: {
      409: `\`too-many-offerings\`: ${domain.MAX_UNCLOSED_OFFERINGS} of this token are not closed.`,
      422: '`offering-not-supported`: the token is attached. `treasury-blocked`.',
    },
  })
  create(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() offering: OfferingDto,
  ): Promise<domain.CreatedOffering> {
    return this.commands.execute(new domain.CreateOffering(actor, symbol, offering));
  }

  @Get()
  @Route({ summary: 'List the offerings', description: 'Oldest first.', roles: ASKERS, answer: Offering, page: true })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: PageQuery,
  ): Promise<Page<domain.OfferingView>> {
    return this.offerings.list(actor.issuerId, symbol, query);
  }

  @Get(':id')
  @Route({ summary: 'Get an offering and its totals', roles: ASKERS, answer: OfferingWithBalance })
  get(@Caller() actor: Actor, @Param() name: OfferingParams): Promise<domain.OfferingDetail> {
    return this.offerings.get(actor.issuerId, name);
  }

  @Post(':id/quotes')
  @Route({
    summary: 'Quote a purchase',
    description:
      'The tokens, their cost, the verdict, and the transactions for the payer to send. A refusal is an answer (200) ' +
      'with every reason. Nothing is changed or reserved.',
    roles: ASKERS,
    answer: PurchaseQuote,
    errors: { 409: NOT_DEPLOYED, 503: CANNOT_JUDGE },
  })
  quotePurchase(
    @Caller() actor: Actor,
    @Param() name: OfferingParams,
    @Body() question: PurchaseQuoteDto,
  ): Promise<domain.PurchaseQuote> {
    return this.quotes.purchase(actor.issuerId, name, question);
  }

  @Post(':id/redemption-quotes')
  @Route({
    summary: 'Quote a redemption',
    description: 'What keeps the holder from transferring the tokens keeps it from redeeming them.',
    roles: ASKERS,
    answer: RedemptionQuote,
    errors: { 409: FEED_ONLY, 503: CANNOT_JUDGE },
  })
  quoteRedemption(
    @Caller() actor: Actor,
    @Param() name: OfferingParams,
    @Body() question: RedemptionQuoteDto,
  ): Promise<domain.RedemptionQuote> {
    return this.quotes.redemption(actor.issuerId, name, question);
  }

  @Post(':id/deposit-quotes')
  @Route({
    summary: 'Get the transactions that add liquidity',
    description: 'For the treasury to send. Nothing is changed.',
    roles: READERS,
    answer: DepositQuote,
    errors: { 409: `${FEED_ONLY} ${CLOSED}` },
  })
  quoteDeposit(
    @Caller() actor: Actor,
    @Param() name: OfferingParams,
    @Body() { amount }: DepositQuoteDto,
  ): Promise<domain.Funding> {
    return this.quotes.deposit(actor.issuerId, name, amount);
  }

  @Get(':id/purchases')
  @Route({ ...FROM_LOGS, summary: 'List the purchases', answer: OfferingPurchase })
  purchases(@Caller() actor: Actor, @Param() name: OfferingParams, @Query() query: TradesQuery): Trades {
    return this.offerings.trades(actor.issuerId, name, 'offering.purchase', query);
  }

  @Get(':id/redemptions')
  @Route({ ...FROM_LOGS, summary: "List an offering's redemptions", answer: OfferingRedemption })
  redemptions(@Caller() actor: Actor, @Param() name: OfferingParams, @Query() query: TradesQuery): Trades {
    return this.offerings.trades(actor.issuerId, name, 'offering.redemption', query);
  }

  @Get(':id/deposits')
  @Route({ ...FROM_LOGS, summary: 'List the deposits of liquidity', answer: TreasuryMovement })
  deposits(@Caller() actor: Actor, @Param() name: OfferingParams, @Query() query: PageQuery): Trades {
    return this.offerings.trades(actor.issuerId, name, 'offering.deposit', query);
  }

  @Post(':id/withdrawals')
  @Route({
    summary: 'Withdraw proceeds or liquidity',
    description: 'To the treasury, before or after closing. Send an `Idempotency-Key` to retry safely.',
    roles: ['issuance'],
    status: 201,
    answer: AcceptedWithdrawal,
    chain: true,
    mayWait: true,
    errors: { 409: NOT_DEPLOYED, 422: '`insufficient-funds`: it holds less. `treasury-blocked`.' },
  })
  withdraw(
    @Caller() actor: Actor,
    @Param() name: OfferingParams,
    @Body() withdrawal: WithdrawalDto,
  ): Promise<Accepted<domain.WithdrawalView>> {
    return this.commands.execute(new domain.WithdrawFunds(actor, name, withdrawal));
  }

  @Get(':id/withdrawals')
  @Route({ ...FROM_LOGS, summary: 'List the withdrawals', answer: TreasuryMovement })
  withdrawals(@Caller() actor: Actor, @Param() name: OfferingParams, @Query() query: PageQuery): Trades {
    return this.offerings.trades(actor.issuerId, name, 'offering.withdrawal', query);
  }

  @Put(':id/treasury')
  @Route({
    ...CHANGING,
    summary: "Replace an offering's treasury",
    description:
      "The registry's owner gives notice. The successor takes over after 7 days, unless the present treasury " +
      'refuses, or accepts sooner, with a transaction of `treasuryNotice`.',
    roles: ['admin'],
    mayWait: true,
    errors: { 409: NOT_DEPLOYED, 422: '`treasury-blocked`: the successor is blocked.' },
  })
  replaceTreasury(@Caller() actor: Actor, @Param() name: OfferingParams, @Body() input: TreasuryDto): Changed {
    return this.commands.execute(new domain.ReplaceTreasury(actor, name, input));
  }

  @Post(':id/pause')
  @Route({
    ...CHANGING,
    summary: 'Pause an offering',
    description: 'Stops its purchases and redemptions.',
    roles: ['compliance', 'issuance'],
    errors: { 409: CLOSED },
  })
  pause(@Caller() actor: Actor, @Param() name: OfferingParams, @Body() { reason }: ReasonDto): Changed {
    return this.commands.execute(new domain.SetOfferingPaused(actor, name, { paused: true, reason }));
  }

  @Post(':id/unpause')
  @Route({
    ...CHANGING,
    summary: 'Unpause an offering',
    description: 'It also lifts a pause that was made directly on chain.',
    roles: ['compliance'],
    mayWait: true,
    errors: { 409: CLOSED },
  })
  unpause(@Caller() actor: Actor, @Param() name: OfferingParams, @Body() { reason }: ReasonDto): Changed {
    return this.commands.execute(new domain.SetOfferingPaused(actor, name, { paused: false, reason }));
  }

  @Post(':id/close')
  @Route({
    ...CHANGING,
    summary: 'Close an offering for good',
    description: 'Its contract gives up its roles. Its money stays there until you withdraw it.',
    roles: ['compliance', 'issuance'],
  })
  close(@Caller() actor: Actor, @Param() name: OfferingParams, @Body() { reason }: ReasonDto): Changed {
    return this.commands.execute(new domain.CloseOffering(actor, name, reason));
  }
}
