export { SetInvestorBlock, setInvestorBlock } from './block-investor';
export { SetWalletBlock, setWalletBlock } from './block-wallet';
export { SetWalletLink } from './link-wallet';
export { RecoverWallet } from './recover-wallet';
export { BLOCK_CAUSES, blockedOnChain, readWallet, type WalletView } from './wallet';
export * from './wallets.module';
export * from './wallets.queries';
