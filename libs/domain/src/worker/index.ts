export * from './network-worker';
export { findReindexTarget, type ReindexOptions, reindexProgress, requestReindex } from './reindex';
