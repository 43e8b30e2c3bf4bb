export * from './add-batch';
export { BATCH_STATUSES, type BatchView } from './batches';
export * from './challenge-batch';
export * from './change-deposit-registry';
export * from './create-deposit-registry';
export * from './deposit-extension';
export * from './deposits.module';
export { type AssignmentView, DepositQueries, type DepositRegistryView } from './deposits.queries';
