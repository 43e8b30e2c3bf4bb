export { giveUpInherited } from './handed-over';
export * from './operators';
export { STILL_AT_LARGE } from './safe/proposal-store';
export type * from './signer';
export * from './simulate';
export { reopenTransactions } from './transaction-store';
