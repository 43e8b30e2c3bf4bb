export * from './deploy';
export * from './on-chain';
export * from './payable-token';
export * from './token-contract';
