export * from './checks.module';
export * from './checks.queries';
export * from './move-judge';
