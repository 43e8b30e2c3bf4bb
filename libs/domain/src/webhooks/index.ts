export * from './change-endpoint';
export * from './create-endpoint';
export * from './delete-endpoint';
export * from './dispatcher';
export { type DeliveryView, DELIVERY_STATUSES, RETENTION_DAYS } from './delivery';
export {
  type EndpointFields,
  type EndpointView,
  LONGEST_URL,
  MAX_ENDPOINTS,
  parseEventFilter,
  parseUrl,
} from './endpoint';
export * from './replay';
export * from './rotate-secret';
export * from './send-test-event';
export * from './signature';
export * from './webhooks.module';
export * from './webhooks.queries';
