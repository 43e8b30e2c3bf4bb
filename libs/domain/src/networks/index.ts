export * from './networks';
export * from './network-session';
