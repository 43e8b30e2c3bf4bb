export * from './allowlists.module';
export * from './allowlists.queries';
export { type ChangedEntries, ChangeEntries } from './change-entries';
export * from './ensure-allowlists';
export { PutAllowlist } from './put-allowlist';
export * from './save-entries';
