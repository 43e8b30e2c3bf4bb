import { Body, Controller, Post } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Actor, Page } from '@gatehouse/domain/common';
import { type TransferResult, type WalletResult, WalletScreening } from '@gatehouse/domain/wallet-screening';
import { Caller, READERS, Route, Tag } from '../http';
import { ScreenTransactionDto, ScreenWalletsDto, TransactionRisk, WalletRisk } from './wallet-screening.dto';

@ApiTags(Tag.screening)
@Controller('v1/screening')
export class WalletScreeningController {
  constructor(private readonly screening: WalletScreening) {}

  @Post('wallets')
  @Route({
    summary: 'Screen wallets',
    description:
      'Against your lists, and with your wallet vendors if you have any. A listed wallet scores 100. It blocks nobody.',
    roles: ['checker', ...READERS],
    answer: WalletRisk,
    page: true,
  })
  async wallets(@Caller() actor: Actor, @Body() { addresses, fresh }: ScreenWalletsDto): Promise<Page<WalletResult>> {
    return { items: await this.screening.screen(actor.issuerId, addresses, { fresh }), nextCursor: null };
  }

  @Post('transactions')
  @Route({
    summary: 'Screen a transaction',
    description:
      'Both parties are looked up in your lists. The transfer is registered with your wallet vendors, which score it.',
    roles: ['compliance', 'issuance'],
    answer: TransactionRisk,
  })
  transaction(
    @Caller() actor: Actor,
    @Body() { fresh, at, account, ...facts }: ScreenTransactionDto,
  ): Promise<TransferResult> {
    const transfer = {
      ...facts,
      at: at === undefined ? new Date() : new Date(at * 1000),
      account: account ?? (facts.direction === 'received' ? facts.from : facts.to),
    };
    return this.screening.screenTransfer(actor.issuerId, transfer, { fresh });
  }
}
