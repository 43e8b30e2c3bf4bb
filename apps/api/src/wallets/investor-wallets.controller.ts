import { Body, Controller, Param, Post } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor } from '@gatehouse/domain/common';
import { InvestorQueries, type InvestorView } from '@gatehouse/domain/investors';
import { RecoverWallet, SetInvestorBlock, SetWalletLink } from '@gatehouse/domain/wallets';
import { Caller, ReasonDto, Route, Tag } from '../http';
import { Investor } from '../investors/investors.dto';
import { HOLDS_TOKENS, LINK_ERRORS, LOST_WALLET, TOO_MANY_WALLETS } from '../investors/wallet-errors';
import { LinkParams, OwnerParams, RecoveryDto, RecoveryParams } from './wallets.dto';

const WRITE = {
  roles: ['compliance'],
  answer: Investor,
  chain: true,
  afterWait: (self: InvestorWalletsController, actor: Actor, { ref }: InvestorView) =>
    self.investors.get(actor.issuerId, ref),
} as const;

@ApiTags(Tag.wallets)
@Controller('v1/investors/:ref')
export class InvestorWalletsController {
  constructor(
    private readonly commands: CommandBus,
    readonly investors: InvestorQueries,
  ) {}

  @Post('block')
  @Route({
    ...WRITE,
    summary: 'Block an investor',
    description: 'All its wallets, in all your tokens. Checks refuse at once, and the block goes ahead of other work.',
  })
  block(@Caller() actor: Actor, @Param() { ref }: OwnerParams, @Body() { reason }: ReasonDto): Promise<InvestorView> {
    return this.commands.execute(new SetInvestorBlock(actor, ref, { blocked: true, reason }));
  }

  @Post('unblock')
  @Route({
    ...WRITE,
    summary: 'Unblock an investor',
    mayWait: true,
    description: 'Lost wallets, and those with a block of their own, stay blocked.',
  })
  unblock(@Caller() actor: Actor, @Param() { ref }: OwnerParams, @Body() { reason }: ReasonDto): Promise<InvestorView> {
    return this.commands.execute(new SetInvestorBlock(actor, ref, { blocked: false, reason }));
  }

  @Post('wallets/:address/link')
  @Route({
    ...WRITE,
    summary: 'Link a wallet',
    description: "Tokens that it holds become part of the investor's holding.",
    errors: { 409: [LINK_ERRORS, TOO_MANY_WALLETS, LOST_WALLET].join('\n\n') },
  })
  link(
    @Caller() actor: Actor,
    @Param() { ref, address }: LinkParams,
    @Body() { reason }: ReasonDto,
  ): Promise<InvestorView> {
    return this.commands.execute(new SetWalletLink(actor, ref, { address, linked: true, reason }));
  }

  @Post('wallets/:address/unlink')
  @Route({
    ...WRITE,
    summary: 'Unlink a wallet',
    description: 'If tokens reach it before the chain has dropped the link, the operation fails and the link stays.',
    errors: { 409: [HOLDS_TOKENS, LOST_WALLET].join('\n\n') },
  })
  unlink(
    @Caller() actor: Actor,
    @Param() { ref, address }: LinkParams,
    @Body() { reason }: ReasonDto,
  ): Promise<InvestorView> {
    return this.commands.execute(new SetWalletLink(actor, ref, { address, linked: false, reason }));
  }

  @Post('recoveries')
  @Route({
    ...WRITE,
    summary: 'Replace a lost wallet',
    mayWait: true,
    description:
      'Moves its balances and frozen amounts, in all your tokens, to the replacement. ' +
      '**The lost wallet is blocked for good**.',
    status: 201,
    errors: {
      409: [
        '`wallet-not-linked`: the lost wallet is not linked to this investor.',
        '`wallet-blocked`: the replacement is blocked.',
        LOST_WALLET,
        LINK_ERRORS,
      ].join('\n\n'),
    },
  })
  recover(
    @Caller() actor: Actor,
    @Param() { ref }: RecoveryParams,
    @Body() recovery: RecoveryDto,
  ): Promise<InvestorView> {
    return this.commands.execute(new RecoverWallet(actor, ref, recovery));
  }
}
