export * from './expiries.module';
export * from './expiries.queries';
export * from './expiry-warner';
export { EXPIRY_KINDS, type ExpiryView } from './expiry';
