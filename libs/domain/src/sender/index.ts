export * from './sender';
export * from './simulate';
export * from './tracker';
export { reopenTransactions } from './transaction-store';
