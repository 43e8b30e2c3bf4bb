export * from './scanner';
export * from './violations.module';
export * from './violations.queries';
export type { ViolationView } from './violation';
export {
  announceRefusals,
  eraseRefusalMessages,
  type RefusedTransferView,
  retractRefusals,
  storeRefusals,
} from './refused-transfers';
