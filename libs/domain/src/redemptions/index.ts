export * from './handle-redemption';
export { REDEMPTION_STATUSES, type RedemptionStatus, type RedemptionView } from './redemption';
export * from './redemption-steps';
export * from './redemption-watch';
export * from './redemptions.module';
export * from './redemptions.queries';
export * from './return-redemption';
export * from './set-wallet';
