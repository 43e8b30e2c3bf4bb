export { CancelOperation } from './cancel-operation';
export * from './queue-admin.module';
export * from './queue.queries';
export * from './remedies';
export { type Retried, RetryOperation } from './retry-operation';
