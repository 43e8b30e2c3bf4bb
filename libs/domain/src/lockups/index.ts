export * from './change-lockup';
export * from './create-lockup';
export * from './lockups.module';
export * from './lockups.queries';
export * from './remove-lockup';
export * from './schedule';
export * from './stored-lockups';
