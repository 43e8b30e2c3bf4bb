export * from './read-holders';
export * from './standing.module';
export * from './standings';
