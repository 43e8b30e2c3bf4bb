export * from './chain-work';
export * from './operations.queries';
export * from './queue';
