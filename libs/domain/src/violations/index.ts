export * from './scanner';
export * from './violations.module';
export * from './violations.queries';
export type { ViolationView } from './violation';
export { announceRefusals, type RefusedTransferView, retractRefusals, storeRefusals } from './refused-transfers';
