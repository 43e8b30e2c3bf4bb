export * from './control';
export * from './ensure-registry';
export * from './hand-over';
export * from './registries.module';
export * from './registries.queries';
export * from './set-next-operator';
export * from './set-role';
