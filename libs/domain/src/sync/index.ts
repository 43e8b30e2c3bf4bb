export * from './in-sync';
export * from './sync.module';
export * from './sync.queries';
