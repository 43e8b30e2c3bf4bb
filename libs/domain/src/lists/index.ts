export { AllowListContent, type ListOverride } from './allow-content';
export * from './block-listed';
export {
  LIST_COLUMNS,
  LIST_OWNERS,
  type ListOwner,
  listSubject,
  type ListVersionRef,
  MAX_LISTS,
  qualifiedName,
  SERVES_ISSUER,
  type StoredList,
} from './list';
export { announceStaleLists } from './list-alerts';
export * from './list-indexes';
export type { LoadedList } from './list-loader';
export * from './list-lookup';
export * from './list-refresher';
export type { ListKeeper } from './list-writes';
export * from './lists.module';
export * from './lists.queries';
export { LoadList } from './load-list';
export { type RemovedList, RemoveList } from './remove-list';
export { RequestListRefresh } from './request-refresh';
export { SetListMaxAge } from './set-max-age';
export { DEFAULT_REFRESH_HOURS, SetListSource } from './set-source';
