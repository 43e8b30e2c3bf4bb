export * from './rpc/chain-client';
export * from './rpc/errors';
