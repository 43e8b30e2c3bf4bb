export * from './chain-extension';
export * from './network-worker';
export { findReindexTarget, type ReindexOptions, reindexProgress, requestReindex } from './reindex';
