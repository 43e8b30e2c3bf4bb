export * from './facts';
export * from './own-logs';
