import { Module } from '@nestjs/common';
import { SetInvestorBlockHandler } from './block-investor';
import { SetWalletBlockHandler } from './block-wallet';
import { SetWalletLinkHandler } from './link-wallet';
import { RecoverWalletHandler } from './recover-wallet';
import { WalletQueries } from './wallets.queries';

@Module({
  providers: [
    WalletQueries,
    SetInvestorBlockHandler,
    SetWalletBlockHandler,
    SetWalletLinkHandler,
    RecoverWalletHandler,
  ],
  exports: [WalletQueries],
})
export class WalletsModule {}
