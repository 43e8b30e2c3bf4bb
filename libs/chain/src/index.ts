export * from './rpc/chain-client';
export * from './rpc/errors';
export * from './policy-plan';
