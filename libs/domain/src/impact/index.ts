export * from './impact.module';
export * from './impact.queries';
