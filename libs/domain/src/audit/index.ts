export * from './anchor-check';
export { append, emptyInboxes, type Head, isoSql, readHead } from './append';
export * from './audit-log';
export * from './audit.module';
export * from './audit.queries';
export * from './entry-hash';
export * from './log-check';
export * from './stored-log';
