export * from './scanner';
export * from './violations.module';
export * from './violations.queries';
export type { ViolationView } from './violation';
