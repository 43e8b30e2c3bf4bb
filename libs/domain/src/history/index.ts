export * from './history.module';
export * from './history.queries';
export * from './moment';
export * from './past-investor';
export * from './past-register';
export * from './policy-in-force';
