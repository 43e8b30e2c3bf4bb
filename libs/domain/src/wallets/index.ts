export { SetInvestorBlock } from './block-investor';
export { SetWalletBlock } from './block-wallet';
export { SetWalletLink } from './link-wallet';
export { RecoverWallet } from './recover-wallet';
export { BLOCK_CAUSES, type WalletView } from './wallet';
export * from './wallets.module';
export * from './wallets.queries';
