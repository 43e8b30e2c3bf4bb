export { connect, connectMigrated, dataSourceOptions, migrate } from './data-source';
export * from './hot-statements';
export * from './sql';
export * from './newest-first';
