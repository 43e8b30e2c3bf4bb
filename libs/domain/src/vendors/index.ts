export {
  type AccountView,
  DEFAULT_WEIGHTS,
  enabledAccounts,
  MAX_WEIGHT,
  VENDOR_STATUSES,
  type VendorAccount,
  type VendorFailure,
} from './account';
export { LONGEST_BASE_URL, parseBaseUrl, urlFaults } from './account-input';
export { failureOf } from './call-record';
export * from './change-vendor';
export * from './identity-events';
export * from './put-vendor';
export * from './receive-webhook';
export * from './remove-vendor';
export * from './vendor-calls';
export * from './vendors';
export * from './vendors.module';
export * from './vendors.queries';
