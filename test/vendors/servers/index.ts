export * from './names';
export * from './onfido';
export * from './sumsub';
export * from './vendor-server';
export * from './wallets';
