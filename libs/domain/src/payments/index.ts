export * from './blocked-treasury';
export * from './payment-asset';
export * from './wallet-call';
