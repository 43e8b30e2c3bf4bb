export * from './decide-drift';
export * from './in-sync';
export * from './set-drift-mode';
export * from './sync.module';
export * from './sync.queries';
