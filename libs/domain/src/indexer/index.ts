export {
  type Decoder,
  eventKey,
  executed,
  fact,
  type FactOfLog,
  type FeatureReaders,
  type LogReader,
  type TransferLog,
} from './decode';
export { type AppliedFact, applyFacts } from './fact-store';
export * from './indexer';
export { type ContractRole, watch, type WatchedContract } from './watched';
export { CORE_READERS, type FactChange } from './decode';
