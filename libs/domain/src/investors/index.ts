export * from './investor';
export * from './investors.module';
export * from './investors.queries';
export * from './issuer-on-chain';
export { BEING_UNLINKED, type InvestorFault, type InvestorWrite, NEEDS_EXPIRY, type Outcome } from './plan-investor';
export * from './save-investors';
export { storeLinks, storeUnlinks } from './store-investors';
export { linkConflicts, type WalletConflict } from './wallet-conflicts';
export { WriteInvestor, type WrittenInvestor } from './write-investor';
