export * from './controls.module';
export * from './freezes.queries';
export * from './set-freeze';
export * from './set-paused';
