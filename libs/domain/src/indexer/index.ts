export { type AppliedFact, applyFacts } from './fact-store';
export * from './indexer';
export { type ContractRole, watch, type WatchedContract } from './watched';
