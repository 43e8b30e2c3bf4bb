import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Accepted } from '@gatehouse/domain/changes';
import type { Actor, Page } from '@gatehouse/domain/common';
import {
  HandleRedemption,
  RedemptionQueries,
  RedemptionSteps,
  type RedemptionView,
  ReturnRedemption,
  SetRedemptionWallet,
  type WalletView,
} from '@gatehouse/domain/redemptions';
import { CANNOT_JUDGE } from '../checks/checks.dto';
import { Caller, READERS, ReasonDto, Route, Tag, TokenParams } from '../http';
import { REFUSED, WRONG_STATUS } from '../orders/followed.dto';
import { OptionalReasonDto } from '../tokens/tokens.dto';
import {
  CloseRedemptionDto,
  Redemption,
  RedemptionParams,
  RedemptionQuery,
  RedemptionWallet,
  RedemptionWalletDto,
} from './redemptions.dto';

type Handled = Promise<Accepted<RedemptionView>>;

const MAY_MOVE = {
  answer: Redemption,
  chain: true,
  mayWait: true,
  afterWait: (self: RedemptionsController, actor: Actor, answer: RedemptionView) => self.afterMove(actor, answer),
  errors: {
    409: `${WRONG_STATUS} \`transfer-gone\`: a reorg has taken the transfer away.`,
    422: REFUSED,
    503: CANNOT_JUDGE,
  },
};

@ApiTags(Tag.redemptions)
@Controller('v1/tokens/:symbol')
export class RedemptionsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly redemptions: RedemptionQueries,
    private readonly steps: RedemptionSteps,
  ) {}

  @Put('redemption-wallet')
  @Route({
    summary: 'Name the redemption wallet',
    description:
      'From now on each transfer to it is a redemption. It must be eligible under the policy to receive any.',
    roles: ['issuance'],
    answer: RedemptionWallet,
    errors: { 422: '`control-not-supported`: the token is attached, and cannot be burned.', 503: CANNOT_JUDGE },
  })
  setWallet(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Body() { wallet }: RedemptionWalletDto,
  ): Promise<WalletView> {
    return this.commands.execute(new SetRedemptionWallet(actor, symbol, wallet));
  }

  @Get('redemption-wallet')
  @Route({ summary: 'Read the redemption wallet', roles: READERS, answer: RedemptionWallet })
  wallet(@Caller() actor: Actor, @Param() { symbol }: TokenParams): Promise<WalletView> {
    return this.redemptions.wallet(actor.issuerId, symbol);
  }

  @Delete('redemption-wallet')
  @Route({
    summary: 'Stop taking redemptions',
    description: 'What has reached the wallet is followed to its end.',
    roles: ['issuance'],
    answer: RedemptionWallet,
  })
  removeWallet(@Caller() actor: Actor, @Param() { symbol }: TokenParams): Promise<WalletView> {
    return this.commands.execute(new SetRedemptionWallet(actor, symbol, null));
  }

  @Get('redemptions')
  @Route({
    summary: 'List the redemptions',
    description: 'One for each final transfer into the redemption wallet, newest first.',
    roles: READERS,
    answer: Redemption,
    page: true,
  })
  list(
    @Caller() actor: Actor,
    @Param() { symbol }: TokenParams,
    @Query() query: RedemptionQuery,
  ): Promise<Page<RedemptionView>> {
    return this.redemptions.list(actor.issuerId, symbol, query);
  }

  @Get('redemptions/:id')
  @Route({ summary: 'Read a redemption', roles: READERS, answer: Redemption })
  get(@Caller() actor: Actor, @Param() { symbol, id }: RedemptionParams): Promise<RedemptionView> {
    return this.redemptions.get(actor.issuerId, symbol, id);
  }

  @Post('redemptions/:id/confirm')
  @Route({
    ...MAY_MOVE,
    summary: 'Confirm a redemption, and burn its tokens',
    description: 'For a token without a broker, once you have paid. A repeat burns nothing more.',
    roles: ['issuance'],
  })
  confirm(@Caller() actor: Actor, @Param() target: RedemptionParams, @Body() { reason }: OptionalReasonDto): Handled {
    return this.commands.execute(new HandleRedemption(actor, target, { action: 'confirm', reason }));
  }

  @Post('redemptions/:id/reject')
  @Route({
    summary: 'Reject a redemption',
    description: 'Its tokens stay in the redemption wallet until they are returned.',
    roles: ['issuance', 'compliance'],
    answer: Redemption,
    errors: {
      409: `${WRONG_STATUS} \`already-confirmed\`, \`broker-decides\`: it has been paid for, or may be yet.`,
      503: '`broker-unavailable`: the broker may have it, and does not answer.',
    },
  })
  reject(@Caller() actor: Actor, @Param() target: RedemptionParams, @Body() { reason }: ReasonDto): Handled {
    return this.commands.execute(new HandleRedemption(actor, target, { action: 'reject', reason }));
  }

  @Post('redemptions/:id/return')
  @Route({
    ...MAY_MOVE,
    summary: 'Return a rejected redemption to its sender',
    description: 'Also the dust of a burned one. It is judged like a transfer, and made as a forced transfer.',
    roles: ['compliance'],
  })
  sendBack(@Caller() actor: Actor, @Param() target: RedemptionParams, @Body() { reason }: ReasonDto): Handled {
    return this.commands.execute(new ReturnRedemption(actor, target, reason));
  }

  @Post('redemptions/:id/resume')
  @Route({
    ...MAY_MOVE,
    summary: 'Resume a redemption',
    description: 'One that is confirmed is burned. Any other goes to the broker again, or is asked about there, now.',
    roles: ['issuance'],
  })
  resume(@Caller() actor: Actor, @Param() target: RedemptionParams, @Body() { reason }: ReasonDto): Handled {
    return this.commands.execute(new HandleRedemption(actor, target, { action: 'resume', reason }));
  }

  @Post('redemptions/:id/close')
  @Route({
    summary: 'Close a redemption',
    description: 'Nothing more is burned, returned or sent for it.',
    roles: ['issuance'],
    answer: Redemption,
    errors: { 409: WRONG_STATUS, 422: '`burn-not-proven`: the ledger has no such burn to spare.' },
  })
  close(@Caller() actor: Actor, @Param() target: RedemptionParams, @Body() body: CloseRedemptionDto): Handled {
    return this.commands.execute(new HandleRedemption(actor, target, { ...body, action: 'close' }));
  }

  async afterMove({ issuerId }: Actor, { token, id }: RedemptionView): Promise<RedemptionView> {
    await this.steps.follow(issuerId, id);
    return this.redemptions.get(issuerId, token, id);
  }
}
