import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import { type BlockedWallet, SetWalletBlock, WalletQueries, type WalletView } from '@gatehouse/domain/wallets';
import { Caller, PageQuery, READERS, ReasonDto, Route, Tag } from '../http';
import { LOST_WALLET } from '../investors/wallet-errors';
import { Wallet, WalletOwner, WalletParams } from './wallets.dto';

const WRITE = {
  roles: ['compliance'],
  answer: Wallet,
  chain: true,
  afterWait: (self: WalletsController, actor: Actor, { address }: WalletView) => self.get(actor, { address }),
} as const;

@ApiTags(Tag.wallets)
@Controller('v1')
export class WalletsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly wallets: WalletQueries,
  ) {}

  @Get('wallets/:address')
  @Route({ summary: 'Read a wallet', description: 'Any address, linked or not.', roles: READERS, answer: Wallet })
  get(@Caller() actor: Actor, @Param() { address }: WalletParams): Promise<WalletView> {
    return this.wallets.get(actor.issuerId, address);
  }

  @Post('wallets/:address/block')
  @Route({
    ...WRITE,
    summary: 'Block one wallet',
    description: 'Linked or not. The block stays if it is linked later.',
  })
  block(
    @Caller() actor: Actor,
    @Param() { address }: WalletParams,
    @Body() { reason }: ReasonDto,
  ): Promise<WalletView> {
    return this.commands.execute(new SetWalletBlock(actor, address, { blocked: true, reason }));
  }

  @Post('wallets/:address/unblock')
  @Route({
    ...WRITE,
    summary: 'Unblock one wallet',
    mayWait: true,
    description: 'Also lifts a block that was made by hand on chain. It stays blocked while its investor is.',
    errors: { 409: LOST_WALLET },
  })
  unblock(
    @Caller() actor: Actor,
    @Param() { address }: WalletParams,
    @Body() { reason }: ReasonDto,
  ): Promise<WalletView> {
    return this.commands.execute(new SetWalletBlock(actor, address, { blocked: false, reason }));
  }

  @Get('blocked-wallets')
  @Route({ summary: 'List the wallets with a block of their own', roles: READERS, answer: WalletOwner, page: true })
  listBlocked(@Caller() actor: Actor, @Query() query: PageQuery): Promise<Page<BlockedWallet>> {
    return this.wallets.listBlocked(actor.issuerId, query);
  }
}
